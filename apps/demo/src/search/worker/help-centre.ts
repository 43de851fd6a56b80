import { readDataset, readJudgments, readTable } from '@mlrank/io';
import articlesUrl from '../../../../cli/data/help-centre/corpus.jsonl?url';
import corpusUrl from '../../../../cli/data/help-centre/corpus.npz?url';
import questionsUrl from '../../../../cli/data/help-centre/queries.jsonl?url';
import queriesUrl from '../../../../cli/data/help-centre/queries.npz?url';
import testUrl from '../../../../cli/data/help-centre/test.qrels?url';
import trainUrl from '../../../../cli/data/help-centre/train.qrels?url';
import { fetchInput } from '../../shared/inputs.js';
import type { SearchSet, Vectors } from './search-set.js';

/** The vectors are in the order of the texts. */
async function fetchSide(vectorsUrl: string, wordsUrl: string): Promise<Vectors> {
  const [{ rows, ids = [] }, { columns }] = await Promise.all([
    fetchInput(vectorsUrl, 'vectors.npz').then((input) => readDataset(input, { labels: 'none' })),
    fetchInput(wordsUrl, 'texts.jsonl').then((input) => readTable(input)),
  ]);
  const [texts, titles] = ['text', 'title'].map((wanted) => columns.find(({ name }) => name === wanted)?.text);
  return { rows, ids, texts, titles };
}

export async function loadHelpCentre(): Promise<SearchSet> {
  const [corpus, queries, training, heldOut] = await Promise.all([
    fetchSide(corpusUrl, articlesUrl),
    fetchSide(queriesUrl, questionsUrl),
    fetchInput(trainUrl, 'train.qrels').then((input) => readJudgments(input)),
    fetchInput(testUrl, 'test.qrels').then((input) => readJudgments(input)),
  ]);
  return {
    corpus,
    queries,
    training: training.judgments,
    heldOut: heldOut.judgments,
    hasIds: true,
    warnings: [],
  };
}
