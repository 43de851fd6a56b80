export { describeValue, InputError, isInputError, quote } from './input-error.js';
export { type ModelHeader, modelHeader, modelKind, openModelFile, type SavedFields } from './model-file.js';
export { checkBoolean, checkChoice, checkInteger, checkNumber, checkOptionNames, type Range } from './options.js';
