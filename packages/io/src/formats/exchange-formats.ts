// How the formats of other machine-learning tools are told apart. Their readers are loaded on demand.
import { beginsWith } from '../sources/bytes.js';
import type { Source } from '../sources/source.js';
import type { TextFile } from '../sources/text.js';
import type { Format } from './format.js';
import { binaryWordLayout, textWordLayout, vecsKind, type WordLayout } from './vectors/layouts.js';
import type { VecsKind } from './vectors/vecs.js';

export const ARROW: Format<Source> = {
  // A stream begins with a mark of four bytes, or had none before version 0.15.
  matches: ({ name, head }) =>
    beginsWith(head, 'ARROW1\0\0') ||
    (beginsWith(head, '\xff\xff\xff\xff') && head[7] === 0) ||
    (/\.arrows?$/i.test(name) && head[3] === 0),
  open: async (source) => (await import('./arrow/arrow.js')).openArrow(await source.ranges()),
};

export const SAFETENSORS: Format<Source> = {
  matches: ({ head }) => beginsWith(head.subarray(4), '\0\0\0\0{') && /["}\s]/.test(String.fromCharCode(head[9])),
  open: async (source) => (await import('./arrays/safetensors.js')).openSafetensors(await source.ranges()),
};

export const VECS: Format<Source> = {
  matches: (source) => vecsKind(source) !== undefined,
  open: async (source) =>
    (await import('./vectors/vecs.js')).openVecs(await source.ranges(), vecsKind(source) as VecsKind),
};

export const BINARY_WORDS: Format<Source> = {
  matches: (source) => binaryWordLayout(source) !== undefined,
  open: async (source) =>
    (await import('./vectors/word-vectors.js')).openWordBinary(source, binaryWordLayout(source) as WordLayout),
};

export const TEXT_WORDS: Format<TextFile> = {
  matches: (file, options) => textWordLayout(file, options) !== undefined,
  open: async (file, options) =>
    (await import('./vectors/word-vectors.js')).openWordText(file, textWordLayout(file, options) as WordLayout),
};

export const ARFF: Format<TextFile> = {
  // The opening comments may be longer than the sample.
  matches: ({ sample }) =>
    sample.some((line) => /^\s*@attribute\s/i.test(line))
      ? sample.some((line) => /^\s*@relation\b/i.test(line))
      : sample.length > 100 && sample.every((line) => /^\s*(?:%|@relation\b|$)/i.test(line)),
  open: async (file, _, warnings) => (await import('./arff.js')).openArff(file, warnings),
};
