import { readFileSync } from 'node:fs';
import { expectClose } from '@mlrank/fixtures';
import { expect } from 'vitest';

const read = (folder, name) => readFileSync(new URL(`frozen/${name}.json`, folder), 'utf8');

/** Opens a model that an earlier release saved, and compares its answers with those that it gave then. */
export function expectFrozenAnswers(folder, name, load) {
  const { table, answers } = JSON.parse(read(folder, 'answers'));
  const model = load(read(folder, name));
  const verbs = Object.keys(answers[name]);
  expect(verbs).toContain('predict');
  expectClose(Object.fromEntries(verbs.map((verb) => [verb, model[verb](table)])), answers[name], 1e-9);
}

function* damagedCopies(value) {
  yield* [undefined, 'text', -1, 1e6, []];
  if (typeof value !== 'object' || value === null) return;
  for (const key of Array.isArray(value) ? Object.keys(value).slice(0, 1) : Object.keys(value)) {
    for (const damaged of damagedCopies(value[key])) {
      yield Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: damaged });
    }
  }
}

/** Damages each field of a saved model in turn. Each copy must be refused with an InputError, or predict numbers. */
export function expectDamageNamed(folder, name, load) {
  const { table } = JSON.parse(read(folder, 'answers'));
  let refused = 0;
  for (const copy of damagedCopies(JSON.parse(read(folder, name)))) {
    let predicted = [];
    try {
      predicted = load(JSON.stringify(copy)).predict(table);
    } catch (error) {
      expect(error.name, error.stack).toBe('InputError');
      refused++;
    }
    expect(predicted.filter(Boolean).flat().every(Number.isFinite)).toBe(true);
  }
  expect(refused).toBeGreaterThan(50);
}
