// AssemblyScript. Kernels take pointers and never allocate; src/simd/exports.ts documents each one.
export { exp64 } from './exp';
export { pairDifferences, pairDistances, weighSwaps32, weighSwaps64 } from './pairs';
export { distances64, pack32, pack64, product32, product64 } from './product';
export { rankItems, rankNearer } from './sort';
