import { type DenseMatrix, indexRange } from '@mlrank/linalg';
import { checkChoice, checkInteger, checkOptionNames, describeValue, InputError, quote } from '@mlrank/validate';
import { CONTRASTS, type Contrast } from './contrasts.js';
import {
  completeRows,
  createDesign,
  type Design,
  type DesignMatrix,
  encodeRows,
  levelIndices,
  predictorsOf,
  sumExpressions,
} from './design.js';
import { compile } from './evaluate.js';
import { type Factor, usedVariables } from './layout.js';
import { checkLevels, sortedLevels } from './levels.js';
import { type Expression, parseCondition } from './parse.js';
import { isCall, namesIn, print, splitColumns } from './syntax.js';
import {
  type Columns,
  describeList,
  describeRow,
  isList,
  type Label,
  type Named,
  readTable,
  type Table,
  toMap,
} from './table.js';
import { expandFormula, type Terms } from './terms.js';

export interface FormulaOptions {
  /** The levels of columns, in order. This also makes a factor of a numeric column. */
  factors?: Named<readonly Label[]>;
  /** The columns that are ordered factors. */
  ordered?: readonly string[];
  /** By factor. The default is poly if the factor is ordered, else treatment. */
  contrasts?: Named<Contrast>;
  /** The rows to use: indices from 0, a boolean for each row, or a condition such as "age > 20". */
  subset?: ArrayLike<number> | readonly boolean[] | string;
  /** What a missing value does to its row. The default is fail. */
  naAction?: 'fail' | 'omit';
}

export const FORMULA_OPTIONS = ['factors', 'ordered', 'contrasts', 'subset', 'naAction'];

/** Numbers, or each row's index into `levels`. */
export type Response =
  { type: 'numeric'; values: DenseMatrix; names: string[] } | { type: 'factor'; indices: Int32Array; levels: Label[] };

export interface ModelFrame extends DesignMatrix {
  design: Design;
  response?: Response;
  warnings: string[];
}

function subsetRows(subset: FormulaOptions['subset'], table: Columns): number[] {
  const all = [...indexRange(0, table.rows)];
  if (subset === undefined) return all;
  if (typeof subset === 'string') {
    const condition = compile(parseCondition(subset), table);
    return all.filter((row) => {
      const holds = condition(row) ?? false;
      if (typeof holds === 'boolean') return holds;
      throw new InputError(
        `The subset ${quote(subset)} gives ${describeValue(holds)}. Write a condition, as in "x > 0".`,
      );
    });
  }
  if (!isList(subset)) {
    throw new InputError(
      `subset must be a list of indices or booleans, or a condition, but it is ${describeValue(subset)}.`,
    );
  }
  const items: unknown[] = Array.from(subset as ArrayLike<unknown>);
  if (items.length === 0 || items.some((item) => typeof item !== 'boolean')) {
    return items.map((item, i) => checkInteger(`subset[${i}]`, item, { min: 0, below: table.rows }));
  }
  if (items.length === table.rows) return all.filter((row) => items[row]);
  throw new InputError(`subset has ${items.length} booleans, but the table has ${table.rows} rows.`);
}

function columnOf(variable: Expression): string | undefined {
  const inner = variable.type === 'call' && isCall(variable, 'factor', 'ordered') ? variable.operands[0] : variable;
  return inner.type === 'name' ? inner.name : undefined;
}

/** Decides which variables are factors, from the options and from the values in the rows that are kept. */
class FactorRules {
  private readonly declared: ReadonlyMap<string | undefined, readonly Label[]>;
  private readonly ordered: readonly (string | undefined)[];

  constructor(
    private readonly table: Columns,
    private readonly rows: number[],
    { factors = {}, ordered = [] }: FormulaOptions,
  ) {
    if (!Array.isArray(ordered)) {
      throw new InputError(`ordered must be a list of column names, but it is ${describeValue(ordered)}.`);
    }
    const declared = toMap('factors', factors);
    for (const name of [...declared.keys(), ...ordered]) table.reader(name);
    this.declared = declared;
    this.ordered = ordered;
  }

  isOrdered(variable: Expression): boolean {
    return isCall(variable, 'ordered') || this.ordered.includes(columnOf(variable));
  }

  /** Undefined if the variable is numeric. */
  levels(variable: Expression, forced = false): Label[] | undefined {
    const name = quote(print(variable));
    const declared = this.declared.get(columnOf(variable));
    if (declared !== undefined) return checkLevels(`factors[${name}]`, declared);
    const parts = splitColumns(variable);
    if (parts.length > 1) return undefined;
    const labels = this.rows.map(compile(parts[0], this.table)) as Label[];
    const isFactor = forced || isCall(variable, 'factor') || this.isOrdered(variable);
    return isFactor || labels.some((label) => typeof label !== 'number') ? sortedLevels(name, labels) : undefined;
  }

  response(variable: Expression, asClasses: boolean): Response {
    const levels = this.levels(variable, asClasses);
    if (levels) {
      const { data } = levelIndices(splitColumns(variable)[0], levels, this.table, this.rows);
      return { type: 'factor', indices: Int32Array.from(data), levels };
    }
    const names = splitColumns(variable).map((part) => (part.type === 'name' ? part.name : print(part)));
    return { type: 'numeric', values: sumExpressions([variable], this.table, this.rows), names };
  }

  factors(terms: Terms, contrasts: Named<Contrast>, warnings: string[]): Factor[] {
    const unused = new Map(toMap('contrasts', contrasts));
    const factors = usedVariables(terms).flatMap((index): Factor[] => {
      const variable = terms.variables[index];
      const label = print(variable);
      const levels = this.levels(variable);
      if (!levels) return [];
      if (levels.length < 2) {
        throw new InputError(
          `The factor ${quote(label)} has only the level ${describeList(levels)}, so it is constant. ` +
            'Remove it from the formula.',
        );
      }
      const seen = new Set(levelIndices(variable, levels, this.table, this.rows).data);
      const empty = levels.filter((_, level) => !seen.has(level));
      if (empty.length > 0) {
        warnings.push(`No row has ${quote(label)} = ${describeList(empty)}, so nothing can be learned about that.`);
      } else if (levels.length === this.rows.length && levels.length > 10) {
        warnings.push(`${quote(label)} has a different level in every row. If it names the rows, remove it with "-".`);
      }
      const key = unused.has(label) ? label : (columnOf(variable) ?? label);
      const contrast = unused.get(key) ?? (this.isOrdered(variable) ? 'poly' : 'treatment');
      unused.delete(key);
      return [{ variable: label, levels, contrast: checkChoice(`contrasts[${quote(key)}]`, contrast, CONTRASTS) }];
    });
    if (unused.size === 0) return factors;
    throw new InputError(
      `contrasts names ${describeList([...unused.keys()])}, but the factors on the right of the formula are ` +
        `${describeList(factors.map(({ variable }) => variable)) || 'none'}.`,
    );
  }
}

/** `modelFrame`, for a model that may need a further column to be complete, or its response as classes. */
export function buildFrame(
  formula: string,
  table: Columns,
  options: FormulaOptions,
  needs: { column?: string; classes?: boolean },
): ModelFrame {
  const naAction = checkChoice('naAction', options.naAction ?? 'fail', ['fail', 'omit']);
  if (table.rows === 0) throw new InputError('The table has no rows.');
  const terms = expandFormula(formula, table.names);
  // A misspelt name after "-" would leave the column in.
  for (const name of terms.variables.flatMap(namesIn)) table.reader(name);
  const required = predictorsOf(terms);
  if (terms.response) required.push(terms.response);
  if (needs.column !== undefined) required.push({ type: 'name', name: needs.column });

  const chosen = subsetRows(options.subset, table);
  const rows = completeRows(required, table, chosen, (expression, row) => {
    if (naAction === 'omit') return;
    throw new InputError(
      `${quote(print(expression))} is missing in ${describeRow(row)}. Fill it in, ` +
        'or set naAction to omit to drop such rows.',
    );
  });
  if (rows.length === 0) {
    throw new InputError(
      `No rows are left: ${chosen.length ? 'each has a missing value' : 'the subset selects none'}.`,
    );
  }
  const warnings = [...terms.warnings];
  if (rows.length < chosen.length) {
    warnings.push(`Left out ${chosen.length - rows.length} of ${chosen.length} rows for missing values.`);
  }
  const rules = new FactorRules(table, rows, options);
  const factors = rules.factors(terms, options.contrasts ?? {}, warnings);
  return {
    ...encodeRows(terms, factors, table, rows),
    design: createDesign(terms, factors),
    response: terms.response && rules.response(terms.response, needs.classes ?? false),
    warnings,
  };
}

/** Applies a formula to a training table: R's model.frame, model.matrix, model.response and model.offset in one. */
export function modelFrame(formula: string, table: Table, options: FormulaOptions = {}): ModelFrame {
  checkOptionNames('modelFrame', options, FORMULA_OPTIONS);
  return buildFrame(formula, readTable(table), options, {});
}
