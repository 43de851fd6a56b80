// What a format is. To add one, write its reader and give it a line in registry.ts.
import type { BatchReader } from '../batches/batch.js';
import type { OpenOptions } from '../options.js';
import type { Source } from '../sources/source.js';
import type { TextFile } from '../sources/text.js';
import type { ArrayFile } from './arrays/ndarray.js';

/** A table, or arrays from which a table is then made. */
export type Opened = BatchReader | ArrayFile;

export interface Format<File extends Source | TextFile> {
  /** From the head or the sample, and the name. It must be quick, and load nothing. */
  matches(file: File, options: OpenOptions): boolean;
  /** Imports the reader, so that only the formats in use are loaded. A damaged file is an InputError. */
  open(file: File, options: OpenOptions, warnings: string[]): Promise<Opened>;
}
