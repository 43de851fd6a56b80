import { readLabelled } from '@mlrank/fixtures';
import { createRandom } from '@mlrank/linalg';
import { auc } from '@mlrank/loss-auc';
import { knn } from '@mlrank/loss-knn';
import { map } from '@mlrank/loss-map';
import { mrr } from '@mlrank/loss-mrr';
import { ndcg, ndcgMlr } from '@mlrank/loss-ndcg';
import { precAtK } from '@mlrank/loss-precision';
import { recallAtK } from '@mlrank/loss-recall';

export const losses = [auc, map, mrr, precAtK, recallAtK, knn, ndcg, ndcgMlr];

export const split = (name) => ({ corpus: readLabelled(`${name}-train`), queries: readLabelled(`${name}-test`) });

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const dot = (a, b) => sum(a.map((value, i) => value * b[i]));
export const traceOf = (W) => sum(W.map((row, i) => row[i]));
export const transposed = (rows) => rows[0].map((_, j) => rows.map((row) => row[j]));

/** Classes that differ in the first two features, with the other features loud noise. */
export function blobs({ count = 60, features = 4, classes = 3, seed = 1, gap = 2 } = {}) {
  const random = createRandom(seed);
  const labels = Array.from({ length: count }, (_, i) => i % classes);
  const centre = (label, j) => gap * Math.cos((2 * Math.PI * label) / classes + (j * Math.PI) / 2);
  const rows = labels.map((label) =>
    Array.from({ length: features }, (_, j) => (j < 2 ? centre(label, j) + random.normal() : 3 * random.normal())),
  );
  return { rows, labels };
}

export function listsFromLabels(labels) {
  const where = (keep) =>
    labels.map((_, query) => [...labels.keys()].filter((item) => item !== query && keep(query, item)));
  return {
    relevant: where((query, item) => labels[query] === labels[item]),
    irrelevant: where((query, item) => labels[query] !== labels[item]),
  };
}

/** ξ from its definition, with plain loops and the built-in sort. `score` gives an item's score for a query. */
export function meanHinge(loss, k, { relevant, irrelevant }, score) {
  const hinges = relevant.flatMap((_, query) => {
    const [good, bad] = [relevant, irrelevant].map((lists) =>
      Float64Array.from(lists[query], (item) => score(query, item))
        .sort()
        .reverse(),
    );
    if (good.length === 0 || bad.length === 0) return [];
    const ahead = new Int32Array(good.length);
    loss.oracle({ relevant: good, irrelevant: bad, k }, ahead);
    let swaps = 0;
    for (let i = 0; i < good.length; i++) for (let j = 0; j < ahead[i]; j++) swaps += good[i] - bad[j];
    return [
      loss.value(ahead, { relevant: good.length, irrelevant: bad.length, k }) -
        (2 * swaps) / (good.length * bad.length),
    ];
  });
  return sum(hinges) / hinges.length;
}

export function scoreByDistance(queries, items = queries) {
  return (query, item) => {
    let squares = 0;
    for (let j = 0; j < items[item].length; j++) squares += (queries[query][j] - items[item][j]) ** 2;
    return -squares;
  };
}

export function zScored(rows) {
  return transposed(
    transposed(rows).map((column) => {
      const mean = sum(column) / column.length;
      const deviation = Math.sqrt(sum(column.map((value) => (value - mean) ** 2)) / column.length) || 1;
      return column.map((value) => (value - mean) / deviation);
    }),
  );
}

export const rbf = (a, b) => Math.exp(-sum(a.map((value, i) => (value - b[i]) ** 2)) / a.length);
export const gram = (kernel, rows, basis = rows) => rows.map((a) => basis.map((b) => kernel(a, b)));
