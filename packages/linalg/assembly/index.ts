// AssemblyScript. Kernels take pointers and never allocate; src/simd/exports.ts documents each one.
export { keepBest32, keepBest64 } from './best';
export { eigen64 } from './eigen';
export { exp64 } from './exp';
export { addItemTerms, pairDifferences, pairDistances, weighSwaps32, weighSwaps64 } from './pairs';
export { distances64, pack32, pack64, product32, product64 } from './product';
export { addRows32, addRows64, pairProducts32, pairProducts64 } from './rows';
export { rankItems, rankNearer } from './sort';
