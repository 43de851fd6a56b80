import { type DenseMatrix, toRowSource } from '@mlrank/linalg';
import type { Rankable } from '../data.js';
import { gatherAll } from '../model/rows.js';

/** The data of a tuning run in a form that can be sent to another machine. */
export type TrialData = Omit<Rankable, 'corpus' | 'queries'> & { corpus: DenseMatrix; queries?: DenseMatrix };

export function packTrialData(data: Rankable): TrialData {
  return { ...data, corpus: gatherAll(data.corpus), queries: data.queries && gatherAll(data.queries) };
}

export function unpackTrialData(data: TrialData): Rankable {
  return { ...data, corpus: toRowSource(data.corpus), queries: data.queries && toRowSource(data.queries) };
}
