import { readReference } from '@mlrank/fixtures';
import { auc } from '@mlrank/loss-auc';
import { knn } from '@mlrank/loss-knn';
import { map } from '@mlrank/loss-map';
import { mrr } from '@mlrank/loss-mrr';
import { ndcg, ndcgMlr } from '@mlrank/loss-ndcg';
import { precAtK } from '@mlrank/loss-precision';
import { checkLoss, defineLoss } from '@mlrank/plugin';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';

const sorted = (scores) => Float64Array.from(scores).sort().reverse();

function hinge(loss, { relevant, irrelevant, k }) {
  const query = { relevant: sorted(relevant), irrelevant: sorted(irrelevant), k };
  const ahead = new Int32Array(relevant.length);
  loss.oracle(query, ahead);
  expect([...ahead]).toEqual([...ahead].sort((a, b) => a - b));
  let swaps = 0;
  ahead.forEach((count, i) => {
    for (let j = 0; j < count; j++) swaps += query.relevant[i] - query.irrelevant[j];
  });
  const shape = { relevant: relevant.length, irrelevant: irrelevant.length, k };
  return loss.value(ahead, shape) - (2 * swaps) / (shape.relevant * shape.irrelevant);
}

describe.each([auc, map, mrr, precAtK, knn, ndcg, ndcgMlr])('$name', (loss) => {
  it('finds a ranking as violated as any that enumeration finds', () => {
    expect(() => checkLoss(loss, { cases: 1500 })).not.toThrow();
  });

  it('gives the reference hinges', () => {
    for (const query of readReference('oracles')) expect(hinge(loss, query)).toBeCloseTo(query.hinge[loss.name], 12);
  });

  it('agrees with the full dynamic programme on long lists', () => {
    const { gain, normalize } = loss.definition;
    const plain = defineLoss({ name: 'plain', gain, normalize });
    const side = fc.array(fc.integer({ min: -40, max: 40 }), { minLength: 1, maxLength: 90, size: 'max' });
    const [step, lead] = [fc.constantFrom(0, 0.001, 0.02, 0.5), fc.constantFrom(-1, 0, 0.2, 1, 4)];
    fc.assert(
      fc.property(side, side, step, lead, fc.integer({ min: 1, max: 120 }), (relevant, irrelevant, step, lead, k) => {
        const query = {
          relevant: relevant.map((s) => s * step + lead),
          irrelevant: irrelevant.map((s) => s * step),
          k,
        };
        expect(hinge(loss, query)).toBeCloseTo(hinge(plain, query), 10);
      }),
      { numRuns: 400 },
    );
  });
});
