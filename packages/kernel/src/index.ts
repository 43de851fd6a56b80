export { featureSpace } from './feature-space.js';
export {
  type Kernel,
  type KernelFunction,
  type KernelOption,
  type KernelSettings,
  kernelName,
  readKernel,
} from './kernel.js';
export { kernelMatrix } from './kernel-matrix.js';
