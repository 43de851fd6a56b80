// The kernels themselves, for mlrank's own packages. This entry is not public: it may change in any release.
export { adoptBackend, backend } from './backend/choice.js';
export type { Backend, BestItems, FloatMatrix, Floats, ItemTerms, ProductOptions } from './backend/contract.js';
export { fastEigen } from './fast-eigen.js';
export { type Kernels, packedLength, rankingScratchLength } from './simd/exports.js';
export { Ranker } from './simd/ranker.js';
export { type Reserved, Workspace } from './simd/workspace.js';
