import { createRandom, type DenseMatrix, multiply } from '@mlrank/linalg';
import { backend, type FloatMatrix } from '@mlrank/linalg/kernels';

/** The side of the square matrices, and how many runs to time. */
interface KernelJob {
  size: number;
  products: number;
  decompositions: number;
}

/** The least seconds of each kernel. */
export interface KernelTimes {
  product32: number;
  product64: number;
  eigen: number;
}

export function leastSeconds(runs: number, work: () => unknown): number {
  const times = Array.from({ length: runs }, () => {
    const started = performance.now();
    work();
    return (performance.now() - started) / 1000;
  });
  return Math.min(...times);
}

export function kernels({ size, products, decompositions }: KernelJob): KernelTimes {
  const random = createRandom(0);
  const square = (): DenseMatrix => ({
    rows: size,
    columns: size,
    data: Float64Array.from({ length: size ** 2 }, random.normal),
  });
  const wide = [square(), square(), square()];
  const narrow = wide.map((matrix) => ({ ...matrix, data: Float32Array.from(matrix.data) }));
  const product = ([a, b, into]: FloatMatrix[]): number => leastSeconds(products, () => backend().product(a, b, into));
  const gram = multiply(wide[0], wide[0], { transposeB: true });
  return {
    product32: product(narrow),
    product64: product(wide),
    eigen: leastSeconds(decompositions, () => backend().eigen(gram, true)),
  };
}
