export { type Dataset, readDataset } from './dataset.js';
export type { Input } from './input.js';
export { type Judgment, readJudgments, readPairs } from './judgments.js';
export { type KernelSet, readKernels } from './kernels.js';
export type { DatasetOptions, FormatOptions, KernelOptions } from './options.js';
export { type Column, readTable, type Table } from './table.js';
export { encodeArrays, type NumericArray } from './writers/arrays.js';
export { csvLine, terminalText, trecLine } from './writers/text.js';
