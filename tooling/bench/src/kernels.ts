import type { KernelTimes } from './jobs/kernels.js';
import { BACKENDS, perBackend } from './support/backends.js';
import { inFreshProcess } from './support/fresh.js';
import { runPython } from './support/python.js';
import { percent, startTable } from './support/report.js';

const PASS = { rows: 3000, classes: 10 };
const PASS_WIDTHS = [16, 64, 384];

/** A pair takes one product for its score and two for the gradient, each as long as a vector. */
function benchPass(secondsPerMultiplyAdd: number[]): void {
  const row = startTable(
    `A pass of the map loss over ${PASS.rows} rows in ${PASS.classes} classes; 32 bits, one thread`,
    [
      'Width',
      ...perBackend('ns per pair'),
      ...perBackend("Share of the product's rate, %"),
      ...perBackend('In the oracle, %'),
    ],
  );
  for (const width of PASS_WIDTHS) {
    const runs = BACKENDS.map((backend) => inFreshProcess('pass', { ...PASS, width }, backend));
    const perPair = runs.map(({ seconds }) => seconds / (PASS.rows * (PASS.rows - 1)));
    row(
      `${width}`,
      ...perPair.map((seconds) => (1e9 * seconds).toFixed(1)),
      ...perPair.map((seconds, at) => percent((3 * width * secondsPerMultiplyAdd[at]) / seconds)),
      ...runs.map(({ oracleShare }) => percent(oracleShare)),
    );
  }
}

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
  benchPass(ours.map(({ product32 }) => product32 / size ** 3));
}
