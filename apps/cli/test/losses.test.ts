import { expect, it } from 'vitest';
import { json, output, useFolder } from './helpers.js';

useFolder('wine-test.csv');

const folders = import.meta.glob('../../../packages/losses/*/src/index.ts', { eager: true });
const names = Object.values(folders).flatMap((exported) => Object.values(exported).map(({ name }) => name));

it.each(names)('the loss %s of packages/losses is offered, by a line in src/losses.ts', async (name) => {
  expect((await output('train --help')).split(/[\s,]+/)).toContain(name);
  expect((await json(`train wine-test.csv --loss ${name} -C 10 --max-passes 1`)).settings.loss).toBe(name);
});
