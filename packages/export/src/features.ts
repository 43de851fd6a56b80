// What a file takes from a table, since neither format can read one.
import { describeFeatures } from '@mlrank/columns';
import type { Dataset, MetricModel } from '@mlrank/core';
import { contentsOf, featuresFor, gatherAll, type Rows } from '@mlrank/core/internal';
import { toRows } from '@mlrank/linalg';

/** The names of the file's input columns and, for a table with categories, dates or gaps, the rule that makes each. */
export function featureMetadata(model: MetricModel): Record<string, string> {
  const { columns, featureNames } = contentsOf(model);
  if (!columns) return featureNames ? { features: JSON.stringify(featureNames) } : {};
  const features = describeFeatures(columns);
  return {
    features: JSON.stringify(features.map(({ name }) => name)),
    rules: JSON.stringify(features.map(({ column, made }) => ({ column: columns[column].name, ...made }))),
  };
}

/** The input of a model's exported file, for rows of a table: categories, dates and gaps become numbers. */
export function tableFeatures(model: MetricModel, data: Dataset<Rows>): { rows: number[][]; warnings: string[] } {
  const { source, warnings } = featuresFor(contentsOf(model), data);
  return { rows: toRows(gatherAll(source)), warnings };
}
