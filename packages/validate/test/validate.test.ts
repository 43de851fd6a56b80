import { expect, it } from 'vitest';
import { checkInteger, checkNumber, checkOptionNames, modelHeader, openModelFile, quote } from '../src/index.js';

it('says what was expected and what arrived', () => {
  expect(() => checkNumber('C', -1, { min: 0 })).toThrow('C must be a finite number of at least 0, but it is -1.');
  expect(() => checkInteger('k', '3')).toThrow('k must be a whole number, but it is "3".');
  expect(() => checkOptionNames('train', { c: 1 }, ['C'])).toThrow('train has no option "c". Did you mean C?');
});

it('keeps control codes out of messages', () => {
  expect(quote('a\u001b[2J\u009b')).toBe('"a\\u001b[2J\\u009b"');
});

it('refuses model files that are cut short, foreign, newer or mis-shaped', () => {
  const saved = { ...modelHeader('toy', 1), part: { weights: [[1, 2], [3]] } };
  const open = (file) => () => openModelFile(file, 'toy', 1).object('part').matrix('weights');
  expect(open(JSON.stringify(saved).slice(0, 30))).toThrow(/not valid JSON/);
  expect(open({})).toThrow(/not an mlrank model/);
  expect(open({ ...saved, kind: 'other' })).toThrow(/kind "other"/);
  expect(open({ ...saved, version: 2 })).toThrow(/version 2.*newer release/);
  expect(open(saved)).toThrow(/part\.weights must be equally long rows/);
  expect(open({ ...saved, part: { weights: [[1, 2]] } })()).toEqual([[1, 2]]);
});
