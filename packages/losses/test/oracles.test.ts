import { readReference } from '@mlrank/fixtures';
import { checkLoss, defineLoss } from '@mlrank/plugin';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';

const folders = import.meta.glob('../*/src/index.ts', { eager: true });
const losses = Object.values(folders).flatMap(Object.values);
const references = readReference('oracles');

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

it.each(Object.keys(references[0].hinge))('%s gives the reference hinges', (name) => {
  const loss = losses.find((each) => each.name === name);
  for (const query of references) expect(hinge(loss, query)).toBeCloseTo(query.hinge[name], 12);
});

describe.each(losses)('$name', (loss) => {
  it('finds a ranking as violated as any that enumeration finds', () => {
    expect(() => checkLoss(loss, { cases: 1500 })).not.toThrow();
  });

  it.runIf('gain' in loss.definition)('agrees with the full dynamic programme on long lists', () => {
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
