import { quote } from '@mlrank/validate';
import { counted } from '@mlrank/validate/internal';
import type { Dataset, Rankable, RankingData } from './data.js';
import type { DataSummary } from './model/settings.js';

export function summarizeData(
  { corpus, queries }: RankingData,
  data: Pick<Rankable, 'corpus' | 'queries' | 'relevance'>,
  features: number,
  notes: readonly string[] = [],
): DataSummary {
  const { relevance } = data;
  const isLabelled = relevance.kind === 'labels';
  const hasTarget = isLabelled && corpus.targets !== undefined;
  return {
    rows: data.corpus.rows,
    queries: data.queries?.rows ?? null,
    features,
    labelColumn: isLabelled && corpus.labelColumn !== undefined ? String(corpus.labelColumn) : null,
    groupColumn: corpus.groups && corpus.groupColumn !== undefined ? String(corpus.groupColumn) : null,
    classes: isLabelled && !hasTarget ? new Set(relevance.itemLabels.values).size : null,
    hasTarget,
    notes: [...new Set([corpus.notes ?? [], queries?.notes ?? [], notes].flat().map(String))],
  };
}

/** The sentences with which every summary opens. The data's names, if it has any, say which files were read. */
export function describeData(
  summary: DataSummary,
  { corpus, queries }: Partial<Record<'corpus' | 'queries', Pick<Dataset, 'name' | 'idColumn' | 'vectorColumn'>>> = {},
): string[] {
  const { features, labelColumn, groupColumn, classes, hasTarget, notes } = summary;
  const from = (set?: { name?: string }): string => (set?.name === undefined ? '' : ` from ${set.name}`);
  const asked = summary.queries === null ? '' : ` and ${counted(summary.queries, 'query', 'queries')}${from(queries)}`;
  const named = labelColumn === null ? '' : ` ${quote(labelColumn)}`;
  const opening = [
    `Read ${counted(summary.rows, 'row')}${from(corpus)}${asked}, with ${counted(features, 'feature')}.`,
    classes !== null && `The label${named} has ${counted(classes, 'class', 'classes')}.`,
    hasTarget && `Rows are ranked by the nearness of the target${named}.`,
    groupColumn !== null && `The groups are in ${quote(groupColumn)}.`,
    corpus?.idColumn !== undefined && `The ids are in ${quote(corpus.idColumn)}.`,
    corpus?.vectorColumn !== undefined && `The vectors are in ${quote(corpus.vectorColumn)}.`,
  ];
  return [opening.filter(Boolean).join(' '), ...notes];
}
