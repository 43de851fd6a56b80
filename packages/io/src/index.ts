export type { Dataset } from './gather/gatherer.js';
export type { DatasetOptions, FormatOptions, KernelOptions } from './options.js';
export { readDataset } from './readers/dataset.js';
export { type Judgment, readJudgments, readPairs } from './readers/judgments/judgments.js';
export { type KernelSet, readKernels } from './readers/kernels.js';
export { type Column, readTable, type Table } from './readers/table.js';
export type { Input } from './sources/source.js';
export { encodeArrays, type NumericArray } from './writers/arrays.js';
export { csvLine, terminalText, trecLine } from './writers/text.js';
