import { adapt, evaluateAdapter } from '@mlrank/adapter';
import { scoreRankings } from '@mlrank/evaluation';
import { createRandom } from '@mlrank/linalg';
import { readQrels } from './support/files.js';
import { mean, share, startTable } from './support/report.js';
import { K, readSearchSet, setsOf } from './support/search-sets.js';

const SIZES = [25, 100, 400, Infinity];

/** A set with fewer judged queries than a size gives all that it has. */
export async function benchAdaptCurve(vectors?: string, text?: string, ...sets: string[]): Promise<void> {
  const names = setsOf(vectors, text, sets);
  const columns = [
    'Cosine',
    ...SIZES.map((size) => (size < Infinity ? `${size} queries` : 'All')),
    'All, keeping the index',
  ];
  const row = startTable(`Test NDCG@${K} after adapting on a random few of the judged queries`, ['Set', ...columns]);
  const table: number[][] = [];
  for (const name of names) {
    const { files, test } = await readSearchSet(vectors as string, text as string, name);
    const judgments = await readQrels(files.qrels);
    const order = createRandom(0).shuffle([...new Set(judgments.map(({ query }) => query))]);
    function scoreAfter(size: number, keepIndex: boolean): number {
      const chosen = new Set(order.slice(0, size));
      const data = {
        corpus: test.corpus,
        queries: test.queries,
        judgments: judgments.filter(({ query }) => chosen.has(query)),
      };
      return evaluateAdapter(adapt(data, { keepIndex }), test).ndcg;
    }
    const plain = scoreRankings({ ...test, similarity: 'cosine' }).ndcg;
    const scores = [plain, ...SIZES.map((size) => scoreAfter(size, false)), scoreAfter(Infinity, true)];
    table.push(scores);
    row(name, ...scores.map(share));
  }
  row('mean', ...columns.map((_, at) => share(mean(table.map((scores) => scores[at])))));
}
