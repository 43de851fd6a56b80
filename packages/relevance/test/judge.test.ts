import fc from 'fast-check';
import { expect, it } from 'vitest';
import { createJudge, fromLabels, fromLists, readRelevance, restrict } from '../src/index.js';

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

it('neither lists nor draws the pairs that are left out, in any part of the rows', () => {
  const index = fc.integer({ min: 0, max: 11 });
  const pairs = fc.array(fc.tuple(index, index), { maxLength: 40 });
  fc.assert(
    fc.property(labels, pairs, fc.boolean(), (given, leftOut, asLists) => {
      const ids = [...given.keys()];
      const alike = (query, wanted) => ids.filter((item) => shares(given[query], given[item]) === wanted);
      const facts = asLists ? { relevant: ids.map((query) => alike(query, true)) } : { labels: given };
      const exclude = leftOut.map(([query, item]) => ({ query, item }));
      const { relevance } = readRelevance({ count: ids.length, ids, ...facts }, undefined, { exclude });
      const expectSides = (part, items, queries) =>
        queries.forEach((query, place) => {
          const isRanked = (item) => item !== query && !leftOut.some(([q, i]) => q === query && i === item);
          const sides = [true, false].map((wanted) =>
            [...items.keys()].filter((at) => isRanked(items[at]) && alike(query, wanted).includes(items[at])),
          );
          expect(sidesOf(part, place)).toEqual(sides);
          if (sides[1].length === 0) return;
          const judge = createJudge(part);
          let turn = 0;
          for (const _ of items) expect(sides[1]).toContain(judge.drawIrrelevant(place, (count) => turn++ % count));
        });
      expectSides(relevance, ids, ids);
      const [items, queries] = [ids.filter((id) => id % 3 !== 1).reverse(), ids.filter((id) => id % 2 === 0)];
      expectSides(restrict(relevance, Int32Array.from(items)), items, items);
      expectSides(restrict(relevance, Int32Array.from(items), Int32Array.from(queries)), items, queries);
    }),
  );
});
