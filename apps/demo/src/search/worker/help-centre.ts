import { type Judgment, readJudgments } from '@mlrank/io';
import corpusUrl from '../../../../cli/data/help-centre/corpus.npz?url';
import queriesUrl from '../../../../cli/data/help-centre/queries.npz?url';
import testUrl from '../../../../cli/data/help-centre/test.qrels?url';
import trainUrl from '../../../../cli/data/help-centre/train.qrels?url';
import { fetchInput } from '../../shared/inputs.js';
import type { SearchSet, Vectors } from './search-set.js';
import { readVectors } from './vectors.js';

const fetchVectors = async (url: string): Promise<Vectors> =>
  (await readVectors(await fetchInput(url, 'vectors.npz'))).vectors;

const fetchJudgments = async (url: string): Promise<Judgment[]> =>
  (await readJudgments(await fetchInput(url, 'judgments.qrels'))).judgments;

export async function loadHelpCentre(): Promise<SearchSet> {
  const [corpus, queries, training, heldOut] = await Promise.all([
    fetchVectors(corpusUrl),
    fetchVectors(queriesUrl),
    fetchJudgments(trainUrl),
    fetchJudgments(testUrl),
  ]);
  return { corpus, queries, training, heldOut, hasIds: true, warnings: [] };
}
