import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createJudge, fromLabels, fromLists, restrict } from '../src/index.js';

function sidesOf(relevance, query) {
  const judge = createJudge(relevance);
  const out = new Int32Array(relevance.items);
  judge.list(query, out);
  const [relevant, irrelevant] = [judge.relevantCount(query), judge.irrelevantCount(query)];
  return [out.slice(0, relevant), out.slice(relevant, relevant + irrelevant)].map((side) => [...side.sort()]);
}

const label = fc.constantFrom('a', 'b', '__proto__', '007', '7');
const labels = fc.oneof(
  ...[label, fc.array(label, { maxLength: 3 })].map((entry) => fc.array(entry, { minLength: 2, maxLength: 12 })),
);
const shares = (a, b) => [a].flat().some((one) => [b].flat().includes(one));

it('lists and draws the items that share a label, and the others', () => {
  fc.assert(
    fc.property(labels, (given) => {
      const relevance = fromLabels({ count: given.length, labels: given });
      const judge = createJudge(relevance);
      given.forEach((own, query) => {
        const sides = [true, false].map((wanted) =>
          [...given.keys()].filter((item) => item !== query && shares(own, given[item]) === wanted),
        );
        expect(sidesOf(relevance, query)).toEqual(sides);
        [judge.drawRelevant, judge.drawIrrelevant].forEach((draw, side) => {
          let turn = 0;
          const drawn = sides[side].length > 0 ? given.map(() => draw(query, (count) => turn++ % count)) : [];
          expect([...new Set(drawn)].sort((a, b) => a - b)).toEqual(sides[side]);
        });
      });
    }),
  );
});

it('drops repeats and a row listed for itself', () => {
  const relevance = fromLists({ relevant: [[0, 2, 2], [], []] }, { queries: 3, items: 3, leaveOneOut: true });
  expect(sidesOf(relevance, 0)).toEqual([[2], [1]]);
});

it('renumbers a part of the lists, with their grades', () => {
  const lists = { relevant: [[1], [0, 2, 3]], grades: [[1], [4, 5, 6]], irrelevant: [[0], [1]] };
  const part = restrict(
    fromLists(lists, { queries: 2, items: 4, leaveOneOut: false }),
    Int32Array.of(3, 1, 0),
    Int32Array.of(1),
  );
  expect(sidesOf(part, 0)).toEqual([[0, 2], [1]]);
  expect([[...part.relevant.values], [...part.grades]]).toEqual([
    [2, 0],
    [4, 6],
  ]);
});
