import { type DenseMatrix, multiply, symmetricEigenvalues } from '@mlrank/linalg';

const SHARE_OF_TRACE = 0.95;

/** The eigenvalues of W = LᵀL that can be above 0, largest first. */
export function spectrumOf(factors: readonly DenseMatrix[], diagonal: boolean): number[] {
  return factors
    .flatMap((factor) =>
      Array.from(
        diagonal
          ? factor.data.map((root) => root * root)
          : symmetricEigenvalues(multiply(factor, factor, { transposeB: true })),
      ),
    )
    .map((value) => Math.max(0, value))
    .sort((a, b) => b - a);
}

/** The fewest of the largest eigenvalues that hold 95% of the trace. */
export function dimensionalityOf(spectrum: readonly number[]): number {
  const wanted = SHARE_OF_TRACE * spectrum.reduce((sum, value) => sum + value, 0) * (1 - 1e-12);
  let count = 0;
  for (let held = 0; held < wanted; count++) held += spectrum[count];
  return count;
}
