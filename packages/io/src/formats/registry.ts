// Every format, in the order in which they are tried.
import { beginsWith } from '../sources/bytes.js';
import type { Source } from '../sources/source.js';
import type { TextFile } from '../sources/text.js';
import { ARFF, ARROW, BINARY_WORDS, SAFETENSORS, TEXT_WORDS, VECS } from './exchange-formats.js';
import type { Format } from './format.js';
import { looksLikeJson, looksLikeSvmlight } from './sniff.js';

export const BINARY_FORMATS: readonly Format<Source>[] = [
  // Those with a signature.
  {
    matches: ({ head }) => beginsWith(head, '\x93NUMPY'),
    open: async (source) => (await import('./arrays/npy.js')).openNpy(source),
  },
  {
    matches: ({ head }) => /^MATLAB \d\.\d MAT-file/.test(String.fromCharCode(...head.subarray(0, 20))),
    open: async (source) => (await import('./arrays/mat.js')).openMat(source),
  },
  {
    matches: ({ head }) => beginsWith(head, 'PAR1') && (head[4] === 0x15 || head.includes(0)),
    open: async (source) => (await import('./parquet/parquet.js')).openParquet(source),
  },
  ARROW,
  // Those without one.
  SAFETENSORS,
  VECS,
  BINARY_WORDS,
];

/** Text that none of these matches, or for which a delimiter is given, is delimited. */
export const TEXT_FORMATS: readonly Format<TextFile>[] = [
  // Those with a syntax of their own.
  { matches: looksLikeJson, open: async (...given) => (await import('./json/json.js')).openJson(...given) },
  { matches: looksLikeSvmlight, open: async (...given) => (await import('./svmlight.js')).openSvmlight(...given) },
  ARFF,
  // Those that look like delimited text.
  TEXT_WORDS,
];
