import { fileURLToPath } from 'node:url';

// This file is one folder below the package's root, both as source and when built.
const pathOf = (name: string): string => fileURLToPath(new URL(`../data/${name}`, import.meta.url));

export const WINE_PATH: string = pathOf('wine.csv');

export const HELP_CENTRE = {
  articles: pathOf('help-centre/corpus.jsonl'),
  questions: pathOf('help-centre/queries.jsonl'),
  corpus: pathOf('help-centre/corpus.npz'),
  queries: pathOf('help-centre/queries.npz'),
  train: pathOf('help-centre/train.qrels'),
  test: pathOf('help-centre/test.qrels'),
};
