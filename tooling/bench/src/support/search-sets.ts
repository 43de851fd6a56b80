import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Judgment } from '@mlrank/core';
import { readQrels, readVectors } from './files.js';

export const K = 10;

type Vectors = Awaited<ReturnType<typeof readVectors>>;

export interface SearchSet {
  /** What a method may train on. */
  files: Record<'corpus' | 'queries' | 'qrels', string>;
  test: { corpus: Vectors; queries: Vectors; judgments: Judgment[]; k: number };
}

/** The sets that are named, or else all that both folders have. */
export function setsOf(
  vectors: string | undefined,
  text: string | undefined,
  named: readonly string[],
): readonly string[] {
  if (!vectors || !text) {
    throw new Error(
      'Give two folders, and then any sets: one with SET/corpus.npz and SET/queries.npz, ' +
        'and one with SET/train.qrels and SET/test.qrels.',
    );
  }
  return named.length > 0 ? named : readdirSync(vectors).filter((set) => existsSync(join(text, set, 'train.qrels')));
}

export async function readSearchSet(vectors: string, text: string, set: string): Promise<SearchSet> {
  const [corpus, queries] = ['corpus.npz', 'queries.npz'].map((file) => join(vectors, set, file));
  return {
    files: { corpus, queries, qrels: join(text, set, 'train.qrels') },
    test: {
      corpus: await readVectors(corpus),
      queries: await readVectors(queries),
      judgments: await readQrels(join(text, set, 'test.qrels')),
      k: K,
    },
  };
}
