import { type DenseMatrix, indexRange, zeros } from '@mlrank/linalg';
import { describeValue, InputError, type ModelHeader, modelHeader, openModelFile, quote } from '@mlrank/validate';
import { CONTRASTS } from './contrasts.js';
import { compile, compileNumber } from './evaluate.js';
import { type Factor, layOutColumns, usedVariables } from './layout.js';
import { levelFinder, savedLevels } from './levels.js';
import type { Expression } from './parse.js';
import { namesIn, print, splitColumns } from './syntax.js';
import { type Columns, describeList, describeRow, type Label, readTable, type Table } from './table.js';
import { expandFormula, type Terms } from './terms.js';

export interface DesignMatrix {
  /** One row for each of `keptRows`, and one column for each of the design's `columns`. */
  matrix: DenseMatrix;
  /** The sum of the `offset()` terms, if there are any. */
  offset?: DenseMatrix;
  /** Indices into the table, from 0. */
  keptRows: number[];
  /** How many rows the table has. */
  rowCount: number;
}

export interface SavedDesign extends ModelHeader<'formula'> {
  formula: string;
  dot: string[];
  factors: Factor[];
}

/** A formula with the levels and contrasts of its training table, so that any table gets the same columns. */
export interface Design {
  readonly formula: string;
  /** The left side, as printed. */
  readonly response?: string;
  /** The columns of a table that `encode` reads. */
  readonly variables: readonly string[];
  /** The names of the design's columns. */
  readonly columns: readonly string[];
  /** Whether the first column is the intercept. */
  readonly intercept: boolean;
  readonly factors: readonly Factor[];
  /** Encodes the rows that lack none of `variables`. An unknown level is an error. */
  encode(table: Table): DesignMatrix;
  toJSON(): SavedDesign;
}

// 2 GiB. Much beyond this, allocation fails with no word of the cause.
const MOST_CELLS = 2 ** 28;

/** The expressions on the right side that must have a value in a row. */
export function predictorsOf(terms: Terms): Expression[] {
  return [...usedVariables(terms).map((index) => terms.variables[index]), ...terms.offsets];
}

/** The rows in which every expression has a value. `onMissing` hears of each of the others. */
export function completeRows(
  expressions: Expression[],
  table: Columns,
  rows: number[],
  onMissing?: (expression: Expression, row: number) => void,
): number[] {
  const parts = expressions.flatMap(splitColumns);
  const evaluators = parts.map((part) => compile(part, table));
  return rows.filter((row) => {
    const missing = evaluators.findIndex((evaluate) => evaluate(row) === null);
    if (missing >= 0) onMissing?.(parts[missing], row);
    return missing < 0;
  });
}

/** The sum of numeric expressions over complete rows. One of a single column is added to every column. */
export function sumExpressions(expressions: Expression[], table: Columns, rows: number[]): DenseMatrix {
  const split = expressions.map(splitColumns);
  const sum = zeros(rows.length, Math.max(...split.map((parts) => parts.length)));
  for (const [k, parts] of split.entries()) {
    if (parts.length !== 1 && parts.length !== sum.columns) {
      throw new InputError(
        `${quote(print(expressions[k]))} has ${parts.length} columns, but another offset has ${sum.columns}.`,
      );
    }
    for (let j = 0; j < sum.columns; j++) {
      const evaluate = compileNumber(parts[j % parts.length], table);
      for (let i = 0; i < rows.length; i++) sum.data[i * sum.columns + j] += evaluate(rows[i]) as number;
    }
  }
  return sum;
}

/** The index among `levels` of an expression's value in each of the complete rows. */
export function levelIndices(
  expression: Expression,
  levels: readonly Label[],
  table: Columns,
  rows: number[],
): DenseMatrix {
  const evaluate = compile(expression, table);
  const find = levelFinder(levels);
  const data = Float64Array.from(rows, (row) => {
    const label = evaluate(row) as Label;
    const index = find(label);
    if (index >= 0) return index;
    throw new InputError(
      `${quote(print(expression))} has the unknown level ${describeValue(label)} in ${describeRow(row)}. ` +
        `Its levels are ${describeList(levels)}. Correct or drop the row, or fit a model that has this level.`,
    );
  });
  return { rows: rows.length, columns: 1, data };
}

export function encodeRows(terms: Terms, factors: readonly Factor[], table: Columns, rows: number[]): DesignMatrix {
  const columns = layOutColumns(terms, factors);
  if (rows.length * columns.length > MOST_CELLS) {
    throw new InputError(
      `A design of ${rows.length} rows and ${columns.length} columns is too large. ` +
        'Use fewer rows or terms, or remove a column of identifiers with "- name".',
    );
  }
  const values: DenseMatrix[] = [];
  for (const index of usedVariables(terms)) {
    const variable = terms.variables[index];
    const label = print(variable);
    const factor = factors.find((candidate) => candidate.variable === label);
    values[index] = factor
      ? levelIndices(variable, factor.levels, table, rows)
      : sumExpressions([variable], table, rows);
  }
  const matrix = zeros(rows.length, columns.length);
  matrix.data.fill(1);
  for (const [j, pieces] of columns.entries()) {
    for (const { variable, part, code } of pieces) {
      const { data, columns: width } = values[variable];
      for (let i = 0; i < rows.length; i++) {
        const value = data[i * width + part];
        matrix.data[i * columns.length + j] *= code ? code(value) : value;
      }
    }
  }
  const offset = terms.offsets.length > 0 ? sumExpressions(terms.offsets, table, rows) : undefined;
  return { matrix, offset, keptRows: rows, rowCount: table.rows };
}

export function createDesign(terms: Terms, factors: Factor[]): Design {
  const { formula, dot, intercept } = terms;
  const predictors = predictorsOf(terms);
  return {
    formula,
    response: terms.response && print(terms.response),
    variables: [...new Set(predictors.flatMap(namesIn))],
    columns: layOutColumns(terms, factors).map((pieces) => pieces.map(({ name }) => name).join(':') || '(Intercept)'),
    intercept,
    factors,
    encode(given) {
      const table = readTable(given);
      return encodeRows(terms, factors, table, completeRows(predictors, table, [...indexRange(0, table.rows)]));
    },
    toJSON: () => ({ ...modelHeader('formula', 1), formula, dot, factors }),
  };
}

/** Opens a design from JSON text or from the parsed object. */
export function loadDesign(saved: unknown): Design {
  const fields = openModelFile(saved, 'formula', 1);
  const factors = fields.objects('factors').map((factor) => ({
    variable: factor.text('variable'),
    levels: savedLevels(factor),
    contrast: factor.choice('contrast', CONTRASTS),
  }));
  return createDesign(expandFormula(fields.text('formula'), fields.texts('dot')), factors);
}
