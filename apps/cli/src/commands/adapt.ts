import { adaptAsync } from '@mlrank/adapter';
import { NO_IDS } from '@mlrank/adapter/internal';
import type { RankingData } from '@mlrank/core';
import { describeData } from '@mlrank/core/internal';
import { backend } from '@mlrank/linalg/kernels';
import { InputError } from '@mlrank/validate';
import { type AdaptFlags, stated } from '../flags.js';
import { NUMBERS_ONLY } from '../input/examples.js';
import { hasLastingIds } from '../input/offsets.js';
import { findLoss } from '../input/plugins.js';
import { cutTexts, inputPaths, readRankingData } from '../input/ranking-data.js';
import { adapterFields, adapterLines, nextSteps } from '../output/adapter-summary.js';
import { checkDestination, saveModel } from '../output/destination.js';
import { withProgress } from '../output/progress.js';
import { paragraphs } from '../output/text.js';
import type { Terminal } from '../terminal.js';

function readLines(data: RankingData, features: number): string[] {
  const [rows, queries = null] = [data.corpus, data.queries].map((set) => set?.ids?.length);
  const notes = [data.corpus, data.queries].flatMap((set) => set?.notes ?? []);
  return describeData(
    {
      rows: rows ?? 0,
      queries,
      features,
      notes,
      labelColumn: null,
      groupColumn: null,
      classes: null,
      hasTarget: false,
    },
    data,
  );
}

export async function adaptCommand(path: string, flags: AdaptFlags, terminal: Terminal): Promise<void> {
  if (flags.qrels === undefined) {
    throw new InputError('An adapter learns from judgments. Give --qrels FILE. For labelled rows, use tune.');
  }
  const loss = flags.loss === undefined ? undefined : await findLoss(flags.loss);
  await checkDestination(flags, [path, ...inputPaths(flags), ...(loss?.path ? [loss.path] : [])]);
  const data = await readRankingData(path, flags, NUMBERS_ONLY, terminal);
  const hasIds = hasLastingIds(data.corpus);
  if (!hasIds && flags.offsets && !flags.keepIndex) terminal.warn([NO_IDS]);
  const started = performance.now();
  const adapter = await withProgress(terminal, (show) =>
    adaptAsync(data, {
      ...stated(flags, 'for', 'k', 'keepIndex', 'dimensions', 'seed', 'threads'),
      offsets: hasIds && flags.offsets,
      loss: loss?.value,
      onProgress: ({ fraction, stage }) => show(fraction, stage),
    }),
  );
  const seconds = (performance.now() - started) / 1000;
  const saved = await saveModel(adapter, flags, terminal, 'adapter');
  terminal.warn(adapter.warnings);
  await terminal.result(
    flags,
    { ...adapterFields(adapter), ...cutTexts(data), seconds, backend: backend().name, output: flags.output ?? null },
    paragraphs(readLines(data, adapter.inputs), adapterLines(adapter), saved, nextSteps(adapter, path, flags)),
  );
}
