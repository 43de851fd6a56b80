// Every format, in the order in which they are tried.
import { beginsWith } from '../sources/bytes.js';
import type { Source } from '../sources/source.js';
import type { TextFile } from '../sources/text.js';
import type { Format } from './format.js';
import { looksLikeJson, looksLikeSvmlight } from './sniff.js';

const SAVE_AS_V7 = 'Save it again with save -v7.';

/** Formats that are not read, by their first bytes, with the way to convert them. */
export const UNREAD_FORMATS: readonly (readonly [signature: string, reason: string])[] = [
  ['\x89HDF', `It is an HDF5 file. From Python, save it as .npz; from MATLAB or Octave: ${SAVE_AS_V7}`],
  ['# Created by Octave', `It is in Octave's own text format. ${SAVE_AS_V7}`],
  ['Octave-1-', `It is in Octave's own binary format. ${SAVE_AS_V7}`],
  ['\xd0\xcf\x11\xe0', 'It is an old .xls workbook, or has a password. Save it as .xlsx without one, or as CSV.'],
  ['RDX', 'It is an R workspace. Save the data with write.csv.'],
  ['X\n\0\0\0', 'It is an R object. Save the data with write.csv.'],
];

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
    matches: ({ head }) => beginsWith(head, 'PAR1\x15'),
    open: async (source) => (await import('./parquet/parquet.js')).openParquet(source),
  },
  // Those without one.
];

/** Text that none of these matches, or for which a delimiter is given, is delimited. */
export const TEXT_FORMATS: readonly Format<TextFile>[] = [
  // Those with a syntax of their own.
  { matches: looksLikeJson, open: async (...given) => (await import('./json/json.js')).openJson(...given) },
  { matches: looksLikeSvmlight, open: async (...given) => (await import('./svmlight.js')).openSvmlight(...given) },
  // Those that look like delimited text.
];
