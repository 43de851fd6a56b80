import { readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createRandom } from '@mlrank/linalg';
import { mutate } from './mutate.js';

const SAMPLE_FOLDER: string = fileURLToPath(new URL('../../../packages/io/test/files', import.meta.url));
const NOT_DATA = /^write\.|\.md$|LICENSE/;
/** These are small files that hold a great many numbers. Reading one is rightly slow. */
const TOO_LARGE = /^(?:one-row-group|wide\.svm|stray-cell)/;

const READERS = ['readDataset', 'readDataset', 'readDataset', 'readTable', 'readJudgments', 'readKernels'] as const;

export interface Case {
  name: string;
  bytes: Uint8Array;
  reader: (typeof READERS)[number];
}

/** The files of io's tests whose paths match. */
export function findSamples(pattern = ''): string[] {
  return readdirSync(SAMPLE_FOLDER, { recursive: true, encoding: 'utf8' })
    .filter((path) => new RegExp(pattern).test(path) && ![NOT_DATA, TOO_LARGE].some((no) => no.test(basename(path))))
    .map((path) => join(SAMPLE_FOLDER, path))
    .filter((path) => statSync(path).isFile())
    .sort();
}

/** The samples take turns. A case depends on the seed and its number alone, so any one can be made again. */
export function makeCase(samples: readonly string[], seed: number, index: number): Case {
  const random = createRandom((createRandom(seed).integer(2 ** 32) + index) % 2 ** 32);
  const path = samples[index % samples.length];
  const bytes = mutate(readFileSync(path), random);
  return { name: basename(path), bytes, reader: READERS[random.integer(READERS.length)] };
}
