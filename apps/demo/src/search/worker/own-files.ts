import { InputError } from '@mlrank/core';
import { makeFolds, readRankable } from '@mlrank/core/internal';
import { type Judgment, readJudgments } from '@mlrank/io';
import { createJudge, nothingToRank, rankableQueries } from '@mlrank/relevance';
import { fileInput } from '../../shared/inputs.js';
import type { Role } from '../messages.js';
import type { SearchSet } from './search-set.js';
import { readVectors } from './vectors.js';

const FOLDS = 5;
const MOST_HELD_OUT = 500;

/** `named` are the ids that the judgments give the file's rows. */
async function readSide(file: File, named: string[]): ReturnType<typeof readVectors> {
  const { vectors, hasIds, warnings } = await readVectors(await fileInput(file));
  const rule = `${file.name}: It has no ids, so the judgments are matched to its row numbers, which count from 1.`;
  if (!hasIds && named.includes('0')) throw new InputError(`${rule} But one of them names row 0. Add a column of ids.`);
  return { vectors: { ...vectors, name: file.name }, hasIds, warnings: hasIds ? warnings : [...warnings, rule] };
}

/** Holds out a fifth of the judged queries. Near-identical ones stay together, as in the adapter's own folds. */
export async function loadOwnFiles(files: Record<Role, File>): Promise<SearchSet> {
  const { judgments, warnings } = await readJudgments(await fileInput(files.judgments));
  const named = (side: 'item' | 'query'): string[] => judgments.map((judgment) => judgment[side]);
  const documents = await readSide(files.corpus, named('item'));
  const asked = await readSide(files.queries, named('query'));
  const [corpus, queries] = [documents.vectors, asked.vectors];

  const data = readRankable({ corpus, queries, judgments });
  const { queries: judged } = rankableQueries(data.relevance, createJudge(data.relevance));
  if (judged.length === 0) throw nothingToRank(data.relevance);
  if (judged.length < FOLDS) {
    throw new InputError(
      `${files.judgments.name}: Too few queries have an answer to hold a fifth out: ${judged.length}. Judge at least 25.`,
    );
  }
  const [fold] = makeFolds(data, judged, Math.max(FOLDS, Math.ceil(judged.length / MOST_HELD_OUT)), 1, 0);
  const heldOut = new Set(Array.from(fold, (row) => queries.ids[row]));
  // Ids that match nothing are told of once, for the whole file, and not again for each part.
  const [documentIds, queryIds] = [corpus, queries].map(({ ids }) => new Set(ids));
  const part = (isHeldOut: boolean): Judgment[] =>
    judgments.filter(
      ({ query, item }) => queryIds.has(query) && documentIds.has(item) && heldOut.has(query) === isHeldOut,
    );
  return {
    corpus,
    queries,
    training: part(false),
    heldOut: part(true),
    hasIds: documents.hasIds,
    warnings: [...warnings, ...documents.warnings, ...asked.warnings, ...data.warnings],
  };
}
