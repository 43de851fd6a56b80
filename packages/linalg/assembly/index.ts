// AssemblyScript. Kernels take pointers and never allocate; src/simd documents each one.
export { keepBest32, keepBest64 } from './best';
export { eigen64 } from './eigen';
export { exp64 } from './exp';
export { distances64, pack32, pack64, product32, product64 } from './product';
export { addRows32, addRows64, pairProducts32, pairProducts64 } from './rows';
export { rankItems, sortAbove32, sortAbove64 } from './sort';
export {
  exclude32,
  exclude64,
  scoreAll32,
  scoreAll64,
  scoreListed32,
  scoreListed64,
  takeWeights32,
  takeWeights64,
  weighSwaps32,
  weighSwaps64,
} from './weights';
