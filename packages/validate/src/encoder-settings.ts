import { type SavedFields, savedFields } from './model-file.js';

export const POOLINGS = ['mean', 'cls', 'last', 'max', 'model'] as const;
export const PRECISIONS = ['fp32', 'fp16', 'q8', 'q4'] as const;

interface TextSettings {
  /** A name on the Hugging Face Hub, the absolute path of a folder, or what you call your function. */
  name: string;
  /** Whether vectors are scaled to length 1. */
  normalize: boolean;
  queryPrefix: string;
  documentPrefix: string;
  /** The columns of a file that the command joined, if they were chosen with --text. */
  textColumns?: string[];
}

export interface TransformerSettings extends TextSettings {
  source: 'hub' | 'folder';
  /** The commit on the Hub, or the SHA-256 of a folder's weights and tokenizer. */
  revision: string;
  precision: (typeof PRECISIONS)[number];
  /** How the tokens' vectors become one. With `model`, the ONNX graph does it. */
  pooling: (typeof POOLINGS)[number];
  /** Whether the tokens of a prefix take part in the pooling. */
  poolsPrefix: boolean;
  lowercase: boolean;
  /** A text is cut to this length, which includes its prefix and the special tokens. */
  maxTokens: number;
}

/** All that decides a text's vector. A model that was trained on texts keeps this. */
export type EncoderSettings = TransformerSettings | (TextSettings & { source: 'function' });

export function openEncoderSettings(fields: SavedFields): EncoderSettings {
  const source = fields.choice('source', ['hub', 'folder', 'function']);
  const shared = {
    name: fields.text('name'),
    normalize: fields.boolean('normalize'),
    queryPrefix: fields.text('queryPrefix'),
    documentPrefix: fields.text('documentPrefix'),
    ...(fields.has('textColumns') && { textColumns: [...fields.texts('textColumns')] }),
  };
  if (source === 'function') return { source, ...shared };
  return {
    source,
    ...shared,
    revision: fields.text('revision'),
    precision: fields.choice('precision', PRECISIONS),
    pooling: fields.choice('pooling', POOLINGS),
    poolsPrefix: fields.boolean('poolsPrefix'),
    lowercase: fields.boolean('lowercase'),
    maxTokens: fields.count('maxTokens'),
  };
}

/** A checked copy of settings that a program has passed on. */
export function checkEncoderSettings(settings: object): EncoderSettings {
  const explain = (fault: string): string => `${fault} Give the settings of an encoder from @mlrank/encoder.`;
  return openEncoderSettings(savedFields({ ...settings }, 'encoder.', explain));
}
