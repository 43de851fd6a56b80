import { defineRegularizer, type MetricRows, type Regularizer } from './regularizer.js';
import { type CheckOptions, sampleNumbers } from './sample-numbers.js';

const STEP = 1e-6;
const TOLERANCE = 1e-5;
const LARGEST_SIZE = 4;

type OwnTerm = Required<Pick<Regularizer, 'value' | 'gradient'>>;

function findFault({ value, gradient }: OwnTerm, W: MetricRows): string | undefined {
  if (!Number.isFinite(value(W, 0))) return `its value is ${value(W, 0)}`;
  const slopes = gradient(W, 0);
  if (slopes?.length !== W.length || slopes.some((row) => row?.length !== W.length)) {
    return `its gradient is not ${W.length} rows of ${W.length} numbers`;
  }
  for (let i = 0; i < W.length; i++) {
    for (let j = 0; j <= i; j++) {
      // W stays symmetric, so (i, j) and (j, i) move together.
      const moved = (by: number): number => {
        const rows = W.map((row) => row.slice());
        rows[i][j] += by / 2;
        rows[j][i] += by / 2;
        return value(rows, 0);
      };
      const measured = (moved(STEP) - moved(-STEP)) / (2 * STEP);
      const stated = (slopes[i][j] + slopes[j][i]) / 2;
      if (Math.abs(measured - stated) <= TOLERANCE * (1 + Math.abs(measured))) continue;
      return `its gradient at row ${i}, column ${j} is ${stated}, but finite differences give ${measured.toPrecision(6)}`;
    }
  }
  return undefined;
}

/**
 * Tests a regularizer's gradient against finite differences, on random positive definite matrices, smallest first.
 * Throws an error that shows the first counter-example.
 */
export function checkRegularizer(regularizer: Regularizer, { cases = 60, seed = 0 }: CheckOptions = {}): void {
  const { name, value, gradient } = defineRegularizer(regularizer);
  if (!value || !gradient) return;
  const next = sampleNumbers(seed);
  for (let index = 0; index < cases; index++) {
    const length = 1 + Math.floor((LARGEST_SIZE * index) / cases);
    const W = Array.from({ length }, () => new Float64Array(length));
    // A dominant diagonal keeps W positive definite, and no element is 0, where kinks usually lie.
    for (let i = 0; i < length; i++) {
      W[i][i] = length + Math.floor(next() * 16) / 8;
      for (let j = 0; j < i; j++) W[i][j] = W[j][i] = (Math.floor(next() * 8) - 3.5) / 4;
    }
    let fault: string | undefined;
    try {
      fault = findFault({ value, gradient }, W);
    } catch (error) {
      fault = `it threw: ${error instanceof Error ? error.message : error}`;
    }
    if (fault) {
      throw new Error(`The regularizer "${name}" fails at W = ${JSON.stringify(W.map((row) => [...row]))}: ${fault}.`);
    }
  }
}
