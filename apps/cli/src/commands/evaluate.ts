import { evaluateAdapterInDetail, isAdapter } from '@mlrank/adapter/internal';
import { describeData, evaluateInDetail } from '@mlrank/core/internal';
import { counted } from '@mlrank/validate/internal';
import { type CorpusFlags, stated } from '../flags.js';
import { isEuclidean } from '../input/model-file.js';
import { readTestCase } from '../input/ranking-model.js';
import { baselineName, classLines, scoreTable } from '../output/scores.js';
import { paragraphs } from '../output/text.js';
import type { Terminal } from '../terminal.js';

export interface TestFlags extends CorpusFlags {
  k?: number[];
}

export async function testCommand(name: string, flags: TestFlags, terminal: Terminal): Promise<void> {
  const { model, data } = await readTestCase(name, flags, terminal);
  const options = { ...data, ...stated(flags, 'k') };
  const {
    warnings,
    data: read,
    perQuery: _perQuery,
    ...scores
  } = isAdapter(model) ? evaluateAdapterInDetail(model, options) : evaluateInDetail(model, options);
  terminal.warn(warnings);
  const baseline = [isAdapter(model) ? 'Cosine' : baselineName(model.settings), scores.baseline] as const;
  const { queries, skipped, byK, knnK, precAtKK, ndcgK, comparison } = scores;
  const [isJudged, isLearned] = [data.judgments !== undefined, !isEuclidean(name)];
  const notes = [
    `Scored ${counted(queries, 'query', 'queries')}${data.queries ? '' : ', each row against all the others'}.`,
    skipped > 0 && `Skipped ${skipped} for want of a relevant or an irrelevant item.`,
    isLearned && 'Better, worse and equal count queries. A change whose interval holds 0 may be chance.',
    byK.length > 1 &&
      `The best k is ${isJudged ? '' : `${knnK} for kNN, `}${precAtKK} for Prec@k and ${ndcgK} for NDCG.`,
  ].filter((note) => note !== false);
  const table = isLearned
    ? scoreTable([baseline, ['Learned', scores]], { isJudged, comparison })
    : scoreTable([baseline], { isJudged });
  await terminal.result(
    flags,
    scores,
    paragraphs(describeData(read, data), table, classLines(scores, isLearned ? baseline[0] : ''), notes),
  );
}
