import { describeValue, InputError, quote } from '@mlrank/validate';
import { levelName } from './levels.js';
import type { Expression } from './parse.js';
import { print } from './syntax.js';
import { type Columns, describeRow, type Label } from './table.js';

/** An expression's value in a row, or null if it is missing. */
export type Evaluator = (row: number) => Label | null;

const PASS_THROUGH = ['I', 'offset', 'factor', 'ordered'];
const FUNCTIONS = new Map<string, (x: number) => number>([
  ['log', Math.log],
  ['log2', Math.log2],
  ['log10', Math.log10],
  ['log1p', Math.log1p],
  ['exp', Math.exp],
  ['sqrt', Math.sqrt],
  ['abs', Math.abs],
]);
const OPERATORS = new Map<string, (a: number, b: number) => number | boolean>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => a / b],
  ['^', (a, b) => a ** b],
  ['<', (a, b) => a < b],
  ['<=', (a, b) => a <= b],
  ['>', (a, b) => a > b],
  ['>=', (a, b) => a >= b],
]);

/** Like `compile`, but booleans count as 0 and 1, and text is refused. */
export function compileNumber(expression: Expression, table: Columns): (row: number) => number | null {
  const evaluate = compile(expression, table);
  return (row) => {
    const value = evaluate(row);
    if (typeof value !== 'string') return value === null ? null : Number(value);
    throw new InputError(
      `${quote(print(expression))} must be a number, but it is ${describeValue(value)} in ${describeRow(row)}. ` +
        'Correct the cell, or write null if it is missing.',
    );
  };
}

function finite<T extends number | boolean>(value: T, expression: Expression, row: number): T {
  if (typeof value === 'boolean' || Number.isFinite(value)) return value;
  throw new InputError(
    `${quote(print(expression))} is ${value} in ${describeRow(row)}. Leave the row out, or change the expression.`,
  );
}

function compileBinary(expression: Expression & { type: 'binary' }, table: Columns): Evaluator {
  const { operator } = expression;
  const apply = OPERATORS.get(operator);
  const isEquality = operator === '==' || operator === '!=';
  const [left, right] = [expression.left, expression.right].map((side) =>
    isEquality ? compile(side, table) : compileNumber(side, table),
  );
  if (operator === '&' || operator === '|') {
    // One side can settle the result even if the other is missing.
    const settling = operator === '|';
    return (row) => {
      const a = left(row);
      if (a !== null && Boolean(a) === settling) return settling;
      const b = right(row);
      if (b !== null && Boolean(b) === settling) return settling;
      return a === null || b === null ? null : !settling;
    };
  }
  if (!apply && !isEquality) {
    throw new InputError(`${operator} joins terms, so it cannot be computed in ${quote(print(expression))}.`);
  }
  return (row) => {
    const [a, b] = [left(row), right(row)];
    if (a === null || b === null) return null;
    if (apply) return finite(apply(a as number, b as number), expression, row);
    const equal = typeof a === 'string' || typeof b === 'string' ? levelName(a) === levelName(b) : +a === +b;
    return equal === (operator === '==');
  };
}

function compileCall(expression: Expression & { type: 'call' }, table: Columns): Evaluator {
  const { name, operands } = expression;
  const apply = FUNCTIONS.get(name);
  if (name === 'cbind') {
    throw new InputError(`${quote(print(expression))} has the wrong number of columns for the place where it stands.`);
  }
  if (!apply && name !== 'is.na' && !PASS_THROUGH.includes(name)) {
    throw new InputError(
      `Formulas have no function ${quote(name)}. They have ${[...PASS_THROUGH, 'cbind', 'is.na', ...FUNCTIONS.keys()].join(', ')}. ` +
        'Compute anything else as a column of the table.',
    );
  }
  if (operands.length > 1) throw new InputError(`${name} takes one argument, unlike in ${quote(print(expression))}.`);
  if (!apply) {
    const operand = compile(operands[0], table);
    return name === 'is.na' ? (row) => operand(row) === null : operand;
  }
  const operand = compileNumber(operands[0], table);
  return (row) => {
    const value = operand(row);
    return value === null ? null : finite(apply(value), expression, row);
  };
}

/** Turns a one-column expression into a function of the row. Only the operations listed above can run. */
export function compile(expression: Expression, table: Columns): Evaluator {
  switch (expression.type) {
    case 'name':
      return table.reader(expression.name);
    case 'constant':
      return (row) =>
        typeof expression.value === 'number' ? finite(expression.value, expression, row) : expression.value;
    case 'group':
      return compile(expression.inner, table);
    case 'unary': {
      const { operator } = expression;
      const operand = compileNumber(expression.operand, table);
      return (row) => {
        const value = operand(row);
        if (value === null) return null;
        return operator === '!' ? !value : operator === '-' ? -value : value;
      };
    }
    case 'binary':
      return compileBinary(expression, table);
    case 'call':
      return compileCall(expression, table);
  }
}
