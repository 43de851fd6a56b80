import { adaptAsync } from '@mlrank/adapter';
import { beforeAndAfter, type ComparedQuery, type JudgedSearch, type Result } from '@mlrank/adapter/internal';
import { type Judgment, readDataset, readJudgments } from '@mlrank/io';
import { fromPath } from '@mlrank/io/node';
import { HELP_CENTRE } from '../../demo-data.js';
import { withProgress } from '../../output/progress.js';
import { scoreTable } from '../../output/scores.js';
import { columns, paragraphs } from '../../output/text.js';
import type { Terminal } from '../../terminal.js';

type Texts = JudgedSearch['corpus'] & { texts: string[] };

const SIDES = ['baseline', 'learned'] as const;
const MARKS = { answer: '**', related: '*' };

/** The vectors, and the column that is shown for each. */
async function readSide(path: string, column: string): Promise<Texts> {
  const { rows, ids = [], metadata } = await readDataset(fromPath(path), { labels: 'none', metadata: true });
  return { rows, ids, texts: metadata?.find(({ name }) => name === column)?.values.map(String) ?? [] };
}

const judgmentsIn = async (path: string): Promise<Judgment[]> => (await readJudgments(fromPath(path))).judgments;

/** The two lists side by side, and below them the judged articles that either one left out. */
function resultLines({ baseline, learned }: ComparedQuery, titles: string[]): string[] {
  const [left, right] = [baseline, learned].map(({ top, below }) => [...top, ...below]);
  const cell = (result?: Result): string =>
    result
      ? `${(result.verdict ? MARKS[result.verdict] : '').padStart(2)} ${String(result.rank).padStart(2)}. ${titles[result.row]}`
      : '';
  const rows = Array.from({ length: Math.max(left.length, right.length) }, (_, at) => [
    cell(left[at]),
    cell(right[at]),
  ]);
  return columns([['   Cosine', '   Adapted'], ...rows], 2);
}

/** Adapts the help centre's search on its training queries, and scores it on the others. */
export async function searchDemo(
  { seed }: { seed?: number },
  terminal: Terminal,
): Promise<{ fields: object; lines: string[] }> {
  const corpus = await readSide(HELP_CENTRE.corpus, 'title');
  const queries = await readSide(HELP_CENTRE.queries, 'text');
  const [train, test] = await Promise.all([HELP_CENTRE.train, HELP_CENTRE.test].map(judgmentsIn));
  const adapter = await withProgress(terminal, (show) =>
    adaptAsync(
      { corpus, queries, judgments: train },
      { seed, onProgress: ({ fraction, stage }) => show(fraction, stage) },
    ),
  );
  const { evaluation, compared, typical } = beforeAndAfter(adapter, { corpus, queries, judgments: test });
  const {
    baseline,
    comparison,
    warnings,
    perQuery: _perQuery,
    data: _data,
    documents: _documents,
    ...learned
  } = evaluation;
  terminal.warn([...adapter.warnings, ...warnings]);

  const example = compared[typical];
  const query = queries.texts[example.row];
  const lines = paragraphs(
    [
      `The help centre of a made-up shop builder: ${corpus.ids.length} articles, whose customers use other words than they do.`,
      'It is model-written and model-labelled, so its gain shows the method and is no benchmark.',
      `Adapted its all-MiniLM-L6-v2 vectors on ${adapter.trainingQueries} judged queries. The scores are of ${learned.queries} others, held out.`,
    ],
    scoreTable(
      [
        ['Cosine', baseline],
        ['Adapted', learned],
      ],
      { isJudged: true, comparison },
    ),
    [
      `Of the ${comparison.byK[0].ndcg.better} held-out queries that gained in NDCG@10, this one has the median gain: "${query}"`,
    ],
    resultLines(example, corpus.texts),
    [`${MARKS.answer} is the judged answer, and ${MARKS.related} a related article.`],
  );
  const found = SIDES.map((side) => [side, example[side].top.map(({ row }) => corpus.ids[row])]);
  const shown = { id: queries.ids[example.row], text: query, ...Object.fromEntries(found) };
  return { fields: { baseline, learned, comparison, example: shown }, lines };
}
