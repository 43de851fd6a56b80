// The kernels themselves, for mlrank's own packages. This entry is not public: it may change in any release.
export { fastEigen } from './simd/eigen.js';
export { type Kernels, packedLength, rankingScratchLength } from './simd/exports.js';
export { Ranker } from './simd/ranker.js';
export { type Reserved, Workspace } from './simd/workspace.js';
