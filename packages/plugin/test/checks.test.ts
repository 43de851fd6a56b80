import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkLoss, checkRegularizer, defineLoss, defineRegularizer } from '../src/index.js';

describe('defineLoss', () => {
  it('gives any gain an exact oracle, with or without a depth', () => {
    const drops = fc.array(fc.integer({ min: 0, max: 5 }), { minLength: 72, maxLength: 72 });
    fc.assert(
      fc.property(drops, fc.option(fc.integer({ min: 0, max: 7 })), (steps, cut) => {
        // Any table that never rises with the rank.
        const gain = (i, rank) =>
          steps
            .slice(12 * (i - 1), 12 * (i - 1) + (cut ?? 12))
            .slice(rank - 1)
            .reduce((sum, step) => sum + step / 40, 0);
        const loss = defineLoss({ name: 'table', gain, ...(cut !== null && { depth: () => cut }) });
        expect(() => checkLoss(loss, { cases: 60, seed: steps[0] })).not.toThrow();
      }),
      { numRuns: 40 },
    );
  });

  it('says what a definition lacks', () => {
    expect(() => defineLoss({ name: 'typo', gain: () => 0, normalise: true })).toThrow(/unknown field "normalise"/);
    expect(() => defineLoss({ gain: () => 0 })).toThrow(/needs a name/);
    expect(() => defineLoss({ name: 'half', oracle: () => {} })).toThrow(/"half" needs a gain function, or both/);
  });
});

describe('checkLoss', () => {
  const gain = (i, rank) => (i === 1 ? 1 / rank : 0);

  it.each([
    [
      { gain, oracle: (_query, ahead) => ahead.fill(0) },
      /relevant scores \[[^,]+\], irrelevant scores \[[^,]+\].*chose Rx .* but xR/,
    ],
    [{ gain, oracle: () => {} }, /ahead = \[-1\]/],
    [{ gain, depth: () => 1 }, /gain\(1, 2\) is not 0, though the depth is 1/],
    [{ gain: () => Number.NaN }, /has the loss NaN/],
    [{ gain: (_i, rank) => rank }, /below the perfect ranking/],
  ])('shows a small counter-example, case %#', (parts, message) => {
    expect(() => checkLoss(defineLoss({ name: 'faulty', ...parts }))).toThrow(message);
  });
});

describe('checkRegularizer', () => {
  const value = (W) => W.reduce((sum, row) => sum + row.reduce((total, x) => total + x ** 3, 0), 0);
  const slopes = (factor) => (W) => W.map((row) => row.map((x) => factor * x * x));

  it('passes a true gradient, and shows where a false one fails', () => {
    expect(() => checkRegularizer({ name: 'cubes', value, gradient: slopes(3) })).not.toThrow();
    expect(() => checkRegularizer({ name: 'cubes', value, gradient: slopes(2) })).toThrow(
      /"cubes" fails at W = \[\[[^,]+\]\]: its gradient at row 0/,
    );
    expect(() => checkRegularizer({ name: 'cubes', value, gradient: () => [] })).toThrow(/not 1 rows of 1 numbers/);
  });

  it('says what a definition lacks', () => {
    expect(() => defineRegularizer({ name: 'half', value })).toThrow(/both a value function and a gradient/);
    expect(() => defineRegularizer({ name: 'negative', trace: -1 })).toThrow(/trace: -1/);
  });
});
