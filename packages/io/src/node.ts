export { fromPath } from './node/read.js';
export { type Content, checkOutputs, writeOutput } from './writers/node-file.js';
