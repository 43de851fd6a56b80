import type { Neighbor } from '@mlrank/evaluation';
import { searchSources, winnerOf } from '@mlrank/evaluation/internal';
import type { RowSource } from '@mlrank/linalg';
import { fromLabels, type Label, type Pair, readExclusions } from '@mlrank/relevance';
import { checkOptionNames, InputError } from '@mlrank/validate';
import { checkFeatureNames, type Dataset, knownRows } from './data.js';
import { contentsOf, type MetricModel } from './model/metric-model.js';
import { checkWidth, embeddedSource, readExamples } from './model/rows.js';

export interface SearchOptions {
  corpus: Dataset;
  /** If absent, each row of the corpus queries all the others. */
  queries?: Dataset;
  /** Pairs of ids that are never found. Those that match no row have no effect. */
  exclude?: readonly Pair[];
  /** Default 10 for `search`, and the model's k for `classify`. */
  k?: number;
  /** Default: all cores. The result does not depend on it. */
  threads?: number;
}

export const SEARCH_OPTIONS = ['corpus', 'queries', 'exclude', 'k', 'threads'];

function readRows(model: MetricModel, examples: Dataset, name: string): RowSource {
  const { metric, featureNames } = contentsOf(model);
  const source = readExamples(examples, name);
  checkWidth(metric, source, `the ${name}`);
  checkFeatureNames(featureNames, examples.featureNames, `the ${name}`);
  return source;
}

function findNeighbors(model: MetricModel, options: SearchOptions, mayFindItself: boolean): Neighbor[][] {
  const { metric } = contentsOf(model);
  const corpus = readRows(model, options.corpus, 'corpus');
  const queries = options.queries && readRows(model, options.queries, 'queries');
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

/** The most common label among each query's k nearest rows. A tie goes to the label with the nearest row. */
export function classify<L extends Label>(
  model: MetricModel,
  options: SearchOptions & { corpus: { labels: ArrayLike<L> } },
): L[] {
  checkOptionNames('classify', options, SEARCH_OPTIONS);
  const { rows: count } = readExamples(options.corpus, 'corpus');
  const { labels } = options.corpus;
  const classes = fromLabels({ count, labels }).itemLabels.values;
  if (Array.from(labels).some(Array.isArray))
    throw new InputError('classify needs one label for each row of the corpus, not lists.');
  const k = options.k ?? contentsOf(model).settings.k;
  return findNeighbors(model, { ...options, k }, true).map((neighbors) => {
    if (neighbors.length === 0)
      throw new InputError('A query leaves out every row of the corpus, so none can vote. Leave out fewer pairs.');
    const winner = winnerOf((place) => classes[neighbors[place].index], neighbors.length);
    return labels[(neighbors.find(({ index }) => classes[index] === winner) as Neighbor).index] as L;
  });
}
