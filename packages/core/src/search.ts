import type { Neighbor } from '@mlrank/evaluation';
import { searchSources } from '@mlrank/evaluation/internal';
import { type Pair, readExclusions } from '@mlrank/relevance';
import { checkOptionNames } from '@mlrank/validate';
import { type Dataset, knownRows, withTables } from './data.js';
import { contentsOf, featuresFor, type MetricModel } from './model/metric-model.js';
import { embeddedSource, type Rows } from './model/rows.js';

export interface SearchOptions<R extends Rows = Rows> {
  corpus: Dataset<R>;
  /** If absent, each row of the corpus queries all the others. */
  queries?: Dataset<R>;
  /** Pairs of ids that are never found. Those that match no row have no effect. */
  exclude?: readonly Pair[];
  /** Default 10 for `search`, and the model's k for `classify`. */
  k?: number;
  /** Default: all cores. The result does not depend on it. */
  threads?: number;
}

export const SEARCH_OPTIONS = ['corpus', 'queries', 'exclude', 'k', 'threads'];

/** `mayFindItself`: whether a query finds a row that has both its id and its vector. */
export function findNeighbors(model: MetricModel, given: SearchOptions, mayFindItself: boolean): Neighbor[][] {
  const contents = contentsOf(model);
  const { metric } = contents;
  const options = withTables({ ...given, corpus: given.corpus }, contents);
  const { source: corpus } = featuresFor(contents, options.corpus, 'corpus');
  const queries = options.queries && featuresFor(contents, options.queries, 'queries').source;
  const askers = options.queries && queries && knownRows(options.queries, queries);
  const { excluded } = readExclusions(knownRows(options.corpus, corpus), askers, options.exclude, () => mayFindItself);
  return searchSources(embeddedSource(metric, corpus), queries && embeddedSource(metric, queries), {
    ...options,
    excluded,
    similarity: model.settings.similarity,
  });
}

/**
 * The exact k nearest rows of the corpus for each query, nearest first. A query does not find a row that has both
 * its id and its vector. The corpus is embedded a part at a time.
 */
export function search(model: MetricModel, options: SearchOptions): Neighbor[][] {
  checkOptionNames('search', options, SEARCH_OPTIONS);
  return findNeighbors(model, options, false);
}
