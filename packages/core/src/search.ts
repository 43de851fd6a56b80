import type { Neighbor } from '@mlrank/evaluation';
import { type Corpus, searchSources, winnerOf } from '@mlrank/evaluation/internal';
import { fromLabels, type Label } from '@mlrank/relevance';
import { checkOptionNames, InputError } from '@mlrank/validate';
import { checkFeatureNames, type Dataset } from './data.js';
import { contentsOf, type MetricModel } from './model/metric-model.js';
import { checkWidth, embeddedSource, readExamples } from './model/rows.js';

export interface SearchOptions {
  corpus: Dataset;
  /** If absent, each row of the corpus queries all the others. */
  queries?: Dataset;
  /** Default 10 for `search`, and the model's k for `classify`. */
  k?: number;
  /** Default: all cores. The result does not depend on it. */
  threads?: number;
}

function embedded(model: MetricModel, examples: Dataset, name: string): Corpus {
  const { metric, featureNames } = contentsOf(model);
  const source = readExamples(examples, name);
  checkWidth(metric, source, `the ${name}`);
  checkFeatureNames(featureNames, examples.featureNames, `the ${name}`);
  return embeddedSource(metric, source);
}

/** The exact k nearest rows of the corpus for each query, nearest first. The corpus is embedded a part at a time. */
export function search(model: MetricModel, options: SearchOptions): Neighbor[][] {
  checkOptionNames('search', options, ['corpus', 'queries', 'k', 'threads']);
  const corpus = embedded(model, options.corpus, 'corpus');
  const queries = options.queries && embedded(model, options.queries, 'queries');
  return searchSources(corpus, queries, { ...options, similarity: model.settings.similarity });
}

/** The most common label among each query's k nearest rows. A tie goes to the label with the nearest row. */
export function classify<L extends Label>(
  model: MetricModel,
  options: SearchOptions & { corpus: { labels: ArrayLike<L> } },
): L[] {
  checkOptionNames('classify', options, ['corpus', 'queries', 'k', 'threads']);
  const { rows: count } = readExamples(options.corpus, 'corpus');
  const { labels } = options.corpus;
  const classes = fromLabels({ count, labels }).itemLabels.values;
  if (Array.from(labels).some(Array.isArray))
    throw new InputError('classify needs one label for each row of the corpus, not lists.');
  return search(model, { ...options, k: options.k ?? contentsOf(model).settings.k }).map((neighbors) => {
    const winner = winnerOf((place) => classes[neighbors[place].index], neighbors.length);
    return labels[(neighbors.find(({ index }) => classes[index] === winner) as Neighbor).index] as L;
  });
}
