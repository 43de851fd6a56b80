import type { JudgedSearch } from '@mlrank/adapter/internal';
import type { Judgment } from '@mlrank/io';

export type Vectors = JudgedSearch['corpus'] & { texts?: string[]; titles?: string[] };

export interface SearchSet {
  corpus: Vectors;
  queries: Vectors;
  /** No query is judged in both. */
  training: Judgment[];
  heldOut: Judgment[];
  /** False if the documents go by their row numbers, which cannot own offsets. */
  hasIds: boolean;
  warnings: string[];
}
