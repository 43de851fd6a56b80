export type { EncoderSettings } from '@mlrank/validate/internal';
export type { Embedded, EmbedOptions, Encoder, Texts } from './encoder.js';
export { createEncoder, type EmbedFunction, type FunctionOptions } from './from-function.js';
export { type EncoderOptions, loadEncoder } from './load-encoder.js';
