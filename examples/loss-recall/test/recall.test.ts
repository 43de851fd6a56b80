import { checkLoss } from '@mlrank/plugin';
import { expect, it } from 'vitest';
import recall from '../src/index.js';

it('has an oracle that agrees with enumeration', () => {
  expect(() => checkLoss(recall)).not.toThrow();
});

it('loses the share of the top k that relevant items could fill and do not', () => {
  // With 0, 1 and 4 irrelevant items ahead of them, the relevant ones have ranks 1, 3 and 7.
  const ahead = Int32Array.of(0, 1, 4);
  expect(recall.value(ahead, { relevant: 3, irrelevant: 5, k: 2 })).toBeCloseTo(1 / 2, 12);
  expect(recall.value(ahead, { relevant: 3, irrelevant: 5, k: 5 })).toBeCloseTo(1 / 3, 12);
  expect(recall.value(ahead, { relevant: 3, irrelevant: 5, k: 7 })).toBeCloseTo(0, 12);
});
