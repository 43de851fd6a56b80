import type { KernelTimes } from './jobs/kernels.js';
import { BACKENDS, perBackend } from './support/backends.js';
import { inFreshProcess } from './support/fresh.js';
import { runPython } from './support/python.js';
import { percent, startTable } from './support/report.js';

export function benchKernels(side = '384'): void {
  const size = Number(side);
  const job = { size, products: 200, decompositions: 9 };
  const ours = BACKENDS.map((backend) => inFreshProcess('kernels', job, backend));
  const peer = runPython<KernelTimes & { library: string }>('openblas', job);
  const row = startTable(`${size} × ${size} matrices, one thread, the best of many runs`, [
    'Kernel',
    ...BACKENDS,
    `NumPy, ${peer.library}`,
    ...perBackend("Share of NumPy's rate, %"),
  ]);
  const print = (name: string, kernel: keyof KernelTimes, figure: (seconds: number) => number): void =>
    row(
      name,
      ...[...ours, peer].map((times) => figure(times[kernel]).toFixed(1)),
      ...ours.map((times) => percent(peer[kernel] / times[kernel])),
    );
  const gigaflops = (seconds: number): number => (2 * size ** 3) / seconds / 1e9;
  print('Product in 32 bits, GFLOP/s', 'product32', gigaflops);
  print('Product in 64 bits, GFLOP/s', 'product64', gigaflops);
  print('Eigendecomposition in 64 bits, ms', 'eigen', (seconds) => 1000 * seconds);
}
