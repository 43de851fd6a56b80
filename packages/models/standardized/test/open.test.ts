import { readFileSync } from 'node:fs';
import { loadStandardized } from '@mlrank/standardized';
import { describe, expect, it } from 'vitest';

describe('a file of version 1', () => {
  const text = readFileSync(new URL('frozen/standardized-1.json', import.meta.url), 'utf8');

  it('still predicts what lm does, and nothing for an incomplete row', () => {
    // The first and the last row of iris.
    const table = {
      'Sepal.Length': [5.1, 5.9, null],
      'Sepal.Width': [3.5, 3, 3],
      'Petal.Length': [1.4, 5.1, 1],
      Species: ['setosa', 'virginica', 'setosa'],
    };
    expect(loadStandardized(text).predict(table)).toEqual([
      [expect.closeTo(0.2396860931, 7)],
      [expect.closeTo(1.9867598541, 7)],
      null,
    ]);
  });

  it('is saved again as it was', () => {
    expect(JSON.parse(JSON.stringify(loadStandardized(text)))).toEqual(JSON.parse(text));
  });

  it.each([
    [{ version: 2 }, 'newer release'],
    [{ inputScaling: { center: [0], scale: [1] } }, 'inputScaling.scale'],
    [{ targetScaling: { center: [0], scale: [0] } }, 'targetScaling.scale'],
    [{ levels: ['a', 'b', 'c'] }, 'levels'],
    [{ inputs: { width: 2 } }, 'a model of 2 inputs'],
  ])('is refused with %j', (change, message) => {
    expect(() => loadStandardized({ ...JSON.parse(text), ...change })).toThrow(message);
  });
});
