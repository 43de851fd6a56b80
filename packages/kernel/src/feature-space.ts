import {
  addScaled,
  type DenseMatrix,
  getBlock,
  invertLower,
  multiply,
  rowOf,
  rowRange,
  selectColumns,
  stackRows,
  transpose,
  zeros,
} from '@mlrank/linalg';
import { InputError } from '@mlrank/validate';

// Each of these is relative to the largest element of K.
const ASYMMETRY = 1e-6;
const NEGLIGIBLE_PIVOT = 1e-11;
const CLEARLY_INDEFINITE = 1e-3;

const PANEL = 64;

function checkSymmetric({ rows: size, data }: DenseMatrix, largest: number, name: string): void {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      if (Math.abs(data[i * size + j] - data[j * size + i]) <= ASYMMETRY * largest) continue;
      throw new InputError(
        `${name} is not symmetric: row ${i + 1}, column ${j + 1} is ${data[i * size + j]}, but row ${j + 1}, column ` +
          `${i + 1} is ${data[j * size + i]}. Give the kernel between the training rows, in the same order on both sides.`,
      );
    }
  }
}

function checkRemainder({ rows: size, data }: DenseMatrix, largest: number, name: string): void {
  const at = data.findIndex((value) => Math.abs(value) > CLEARLY_INDEFINITE * largest);
  if (at < 0) return;
  throw new InputError(
    `${name} is indefinite (not positive semi-definite), as row ${Math.floor(at / size) + 1} shows, so it defines no ` +
      'distance. If it holds distances, turn them into similarities, such as exp(−d²); else clip its negative eigenvalues.',
  );
}

/** Takes up to PANEL pivots from the remainder, and returns their columns of the Cholesky factor as rows. */
function takePanel(remainder: DenseMatrix, least: number, pivots: number[]): DenseMatrix {
  const size = remainder.rows;
  const panel = zeros(Math.min(PANEL, size - pivots.length), size);
  const diagonal = Float64Array.from({ length: size }, (_, i) => remainder.data[i * size + i]);
  for (let count = 0; count < panel.rows; count++) {
    const pivot = diagonal.reduce((best, value, i) => (value > diagonal[best] ? i : best), 0);
    const column = rowOf(panel, count);
    column.set(rowOf(remainder, pivot));
    for (let earlier = 0; earlier < count; earlier++)
      addScaled(column, -panel.data[earlier * size + pivot], rowOf(panel, earlier));
    const height = diagonal[pivot];
    // In a semi-definite matrix nothing exceeds the largest diagonal element. If it does, what remains is noise, or worse.
    if (!(height > least) || column.some((value) => Math.abs(value) > 2 * height)) return rowRange(panel, 0, count);
    for (let i = 0; i < size; i++) {
      column[i] /= Math.sqrt(height);
      diagonal[i] -= column[i] * column[i];
    }
    pivots.push(pivot);
  }
  return panel;
}

/**
 * The matrix T for which φ(x) = T·k(x) has φ(a)·φ(b) = k(a, b) on the basis rows, where k(x) is the column of
 * kernel values between x and those rows. It has as many rows as K has rank. Linear MLR on φ is kernel MLR with
 * R = tr WK. Found by pivoted Cholesky, which also shows whether K is a kernel at all.
 */
export function featureSpace(gram: DenseMatrix, name: string): DenseMatrix {
  const size = gram.rows;
  const largest = gram.data.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  checkSymmetric(gram, largest, name);
  const remainder = { ...gram, data: gram.data.slice() };
  const panels: DenseMatrix[] = [];
  const pivots: number[] = [];
  do {
    const panel = takePanel(remainder, NEGLIGIBLE_PIVOT * largest, pivots);
    for (let top = 0; top < size; top += 8 * PANEL) {
      const height = Math.min(8 * PANEL, size - top);
      const explained = multiply(getBlock(panel, 0, top, panel.rows, height), panel, { transposeA: true });
      addScaled(rowRange(remainder, top, top + height).data, -1, explained.data);
    }
    panels.push(panel);
  } while (panels[panels.length - 1].rows === PANEL);
  checkRemainder(remainder, largest, name);
  if (pivots.length === 0) throw new InputError(`${name} is 0 everywhere, so it cannot tell rows apart. Leave it out.`);

  const lower = transpose(selectColumns(stackRows(panels), pivots));
  for (let i = 0; i < lower.rows; i++) rowOf(lower, i).fill(0, i + 1);
  const inverse = invertLower(lower);
  const map = zeros(pivots.length, size);
  for (let i = 0; i < pivots.length; i++) {
    for (let j = 0; j <= i; j++) map.data[i * size + pivots[j]] = inverse.data[i * pivots.length + j];
  }
  return map;
}
