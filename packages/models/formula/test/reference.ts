// Reads the reference cases for this package, nnet and learners.
import { readCells, readReference } from '@mlrank/fixtures';

export function referenceCases(system, op?) {
  const { cases } = readReference(`models/${system}`);
  const chosen = cases.filter((item) => op === undefined || item.op === op);
  if (chosen.length === 0) throw new Error(`${system} has no cases of ${op}.`);
  return chosen.map((item) => [item.name, item]);
}

/** A file's columns, typed as a reader of CSV would type them. */
export function csvTable(file, rows?) {
  const { header, cells } = readCells(file);
  const chosen = rows ? rows.map((row) => cells[row]) : cells;
  return Object.fromEntries(
    header.map((name, j) => {
      const texts = chosen.map((row) => row[j]);
      if (texts.every((text) => /^(TRUE|FALSE)$/.test(text))) return [name, texts.map((text) => text === 'TRUE')];
      return [name, texts.every((text) => Number.isFinite(Number(text))) ? texts.map(Number) : texts];
    }),
  );
}

export const tableOf = (data) => data.columns ?? csvTable(data.csv, data.rows);

export function matrixOf(matrix) {
  if (Array.isArray(matrix)) return matrix;
  const table = tableOf(matrix);
  return table[matrix.select[0]].map((_, i) => matrix.select.map((name) => table[name][i]));
}

export function formulaOptions({ data, contrasts, naAction }) {
  return { factors: data.factors, ordered: data.ordered, contrasts, naAction };
}

/** A case's training data: rows with labels if it has levels, else with targets. */
export function rowData({ x, y, levels }) {
  return levels ? { rows: matrixOf(x), labels: y, levels } : { rows: matrixOf(x), targets: y };
}

export const shareEqual = (a, b) => a.filter((value, i) => value === b[i]).length / a.length;
