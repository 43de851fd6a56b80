import { adaptAsync } from '@mlrank/adapter';
import { beforeAndAfter, type ComparedQuery, NO_IDS } from '@mlrank/adapter/internal';
import { describeData } from '@mlrank/core/internal';
import type { RunRequest } from '../../shared/messages.js';
import { type Running, serveRun } from '../../shared/serve-runs.js';
import type { Article, Reply, Run } from '../messages.js';
import { loadHelpCentre } from './help-centre.js';
import { loadOwnFiles } from './own-files.js';
import type { Vectors } from './search-set.js';

function articlesFor(compared: ComparedQuery[], { ids, titles, texts }: Vectors): Map<number, Article> {
  const results = compared.flatMap(({ baseline, learned }) =>
    [baseline, learned].flatMap(({ top, below }) => [...top, ...below]),
  );
  return new Map(results.map(({ row }) => [row, { title: titles?.[row] || ids[row], text: texts?.[row] ?? '' }]));
}

async function perform(
  { files, keepIndex, offsets }: Run,
  { signal, send, isReplaced }: Running<Reply>,
): Promise<void> {
  const set = await (files ? loadOwnFiles(files) : loadHelpCentre());
  signal.throwIfAborted();
  const { corpus, queries, hasIds } = set;
  const adapter = await adaptAsync(
    { corpus, queries, judgments: set.training },
    {
      keepIndex,
      offsets: offsets && hasIds,
      signal,
      onProgress: ({ fraction }) => send({ type: 'progress', fraction }),
    },
  );
  if (await isReplaced()) return;
  const { evaluation, compared, typical } = beforeAndAfter(adapter, { corpus, queries, judgments: set.heldOut });
  const outcome = {
    adapter: JSON.stringify(adapter),
    moves: adapter.moves,
    keepsIndex: keepIndex,
    trainingQueries: adapter.trainingQueries,
    evaluation,
    typical,
    queries: compared.map((query) => ({ ...query, text: queries.texts?.[query.row] || queries.ids[query.row] })),
    articles: articlesFor(compared, corpus),
    read: files ? describeData(evaluation.data, set) : [],
    warnings: [
      ...set.warnings,
      ...(hasIds || keepIndex || !offsets ? [] : [NO_IDS]),
      ...adapter.warnings,
      ...evaluation.warnings,
    ],
  };
  send({ type: 'done', outcome });
}

addEventListener('message', ({ data }: MessageEvent<RunRequest<Run>>) => serveRun(data, perform));
