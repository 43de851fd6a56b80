import { expect, it } from 'vitest';
import { output } from './helpers.js';

const flagsOf = async (command) => (await output(`${command} --help`)).match(/(?<=^ {2}(-o, )?)(--[\w-]+|-[kC])/gm);

it.each([
  ['adapt', ['--queries', '--qrels', '--encoder', '--output']],
  ['tune', ['--output', '--nonlinear', '--for', '--label']],
  ['search', ['--corpus', '--queries', '--query', '-k']],
])('the help of %s begins with its common flags', async (command, first) => {
  expect((await flagsOf(command)).slice(0, first.length)).toEqual(first);
});

it('the help of adapt leaves out the flags for labelled tables', async () => {
  expect([await flagsOf('adapt'), await flagsOf('tune')].map((flags) => flags.includes('--target'))).toEqual([
    false,
    true,
  ]);
});

it('the commands are listed by job', async () => {
  expect(await output('--help')).toMatch(/Improve a search:\s+adapt.*Learn from a table:\s+tune.*Use a model:.*More:/s);
});
