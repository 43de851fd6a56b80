import { train } from '@mlrank/core';
import {
  createRandom,
  type DenseMatrix,
  indexRange,
  multiply,
  symmetricEigen,
  toMatrix,
  toMlMatrix,
} from '@mlrank/linalg';
import { fastEigen } from '@mlrank/linalg/kernels';
import { auc } from '@mlrank/loss-auc';
import { knn } from '@mlrank/loss-knn';
import { map } from '@mlrank/loss-map';
import { mrr } from '@mlrank/loss-mrr';
import { ndcg } from '@mlrank/loss-ndcg';
import { precAtK } from '@mlrank/loss-precision';
import { fromLabels } from '@mlrank/relevance';
import { ChunkWorker, runTask } from '@mlrank/solver';
import { fixedSplit, normals } from './support/data.js';
import { startTable } from './support/report.js';

function leastSeconds(runs: number, work: () => unknown): number {
  const times = Array.from({ length: runs }, () => {
    const started = performance.now();
    work();
    return (performance.now() - started) / 1000;
  });
  return Math.min(...times);
}

/** Prints the rate of each matrix product, and returns the SIMD kernel's in 64 and 32 bits. */
function benchProducts(): number[] {
  const size = 384;
  const random = createRandom(0);
  const matrix: DenseMatrix = toMatrix(Array.from({ length: size }, () => normals(random, size)));
  const rate = (work: () => unknown): number => (2 * size ** 3) / leastSeconds(9, work) / 1e9;
  const rates = [false, true].map((singlePrecision) => rate(() => multiply(matrix, matrix, { singlePrecision })));
  const general = toMlMatrix(matrix);
  const row = startTable(`${size} × ${size} matrices, one thread`, ['', 'mlrank', 'ml-matrix']);
  row(
    'Product, GFLOP/s',
    `${rates[0].toFixed(1)} (32 bits: ${rates[1].toFixed(1)})`,
    rate(() => general.mmul(general)).toFixed(1),
  );
  const gram = multiply(matrix, matrix, { transposeB: true });
  row(
    'Eigendecomposition, ms',
    ...[fastEigen, symmetricEigen].map((find) => (1000 * leastSeconds(3, () => find(gram))).toFixed(0)),
  );
  return rates;
}

export function benchKernels(): void {
  const [rate64, rate32] = benchProducts();
  const { corpus } = fixedSplit('digits');
  const model = train(corpus, { loss: map, C: 100 });
  const { center, scale } = model.export();
  const features = toMatrix(corpus.rows.map((row) => row.map((value, j) => (value - center[j]) / scale[j])));
  const { rows } = features;
  const data = {
    features,
    relevance: fromLabels({ count: rows, labels: corpus.labels }),
    k: 3,
    temperature: null,
    sparse: false,
    singlePrecision: false,
  };
  const factor = toMatrix(model.L);
  // Each pair takes one 64-bit product for its score, and two 32-bit products for the gradient.
  const secondsAtPeak = ((2 * (factor.rows + 1)) / rate64 + (4 * factor.rows) / rate32) / 1e9;
  const row = startTable(`One pass with its gradient over digits, ${factor.rows} rows in L, one thread`, [
    'Loss',
    'ns per pair',
    'Share of the peak rate',
  ]);
  for (const loss of [auc, map, mrr, precAtK, knn, ndcg]) {
    const worker = new ChunkWorker(data, loss);
    const pass = (): unknown =>
      runTask(
        worker.compute({ factor, diagonal: false, output: 'gradient', queries: indexRange(0, rows), chunks: 1 }, 0),
      );
    const perPair = leastSeconds(9, pass) / (rows * (rows - 1));
    row(loss.name, (1e9 * perPair).toFixed(1), `${((100 * secondsAtPeak) / perPair).toFixed(0)}%`);
    worker.close();
  }
}
