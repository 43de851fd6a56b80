import { type Expression, PLAIN_NAME } from './parse.js';

const WHOLLY_PLAIN = new RegExp(`^(?!TRUE$|FALSE$)${PLAIN_NAME.source}$`, 'u');
const UNSPACED = ['^', '/', ':'];

/** Fixed notation unless scientific is shorter, as R prints numbers. */
function printNumber(value: number): string {
  const scientific = value.toExponential().replace(/e([+-])(\d)$/, 'e$10$2');
  return scientific.length < String(value).length ? scientific : String(value);
}

/** An expression as R prints it. This is a variable's identity, and the stem of its columns' names. */
export function print(expression: Expression): string {
  switch (expression.type) {
    case 'name':
      return WHOLLY_PLAIN.test(expression.name) ? expression.name : `\`${expression.name.replace(/[`\\]/g, '\\$&')}\``;
    case 'constant': {
      const { value } = expression;
      if (typeof value === 'string') return JSON.stringify(value);
      return typeof value === 'number' ? printNumber(value) : String(value).toUpperCase();
    }
    case 'group':
      return `(${print(expression.inner)})`;
    case 'unary':
      return expression.operator + print(expression.operand);
    case 'binary': {
      const { left, operator, right } = expression;
      return [print(left), operator, print(right)].join(UNSPACED.includes(operator) ? '' : ' ');
    }
    case 'call':
      return `${expression.name}(${expression.operands.map(print).join(', ')})`;
  }
}

/** The names of the columns that an expression reads. */
export function namesIn(expression: Expression): string[] {
  switch (expression.type) {
    case 'name':
      return [expression.name];
    case 'constant':
      return [];
    case 'group':
      return namesIn(expression.inner);
    case 'unary':
      return namesIn(expression.operand);
    case 'binary':
      return namesIn(expression.left).concat(namesIn(expression.right));
    case 'call':
      return expression.operands.flatMap(namesIn);
  }
}

export function isCall(expression: Expression, ...names: string[]): boolean {
  return expression.type === 'call' && names.includes(expression.name);
}

/** One expression for each column of a value. Only `cbind` makes several, and arithmetic maps over them. */
export function splitColumns(expression: Expression): Expression[] {
  switch (expression.type) {
    case 'group':
      return splitColumns(expression.inner).map((inner) => ({ ...expression, inner }));
    case 'unary':
      return splitColumns(expression.operand).map((operand) => ({ ...expression, operand }));
    case 'binary': {
      const [lefts, rights] = [splitColumns(expression.left), splitColumns(expression.right)];
      if (lefts.length === 1) return rights.map((right) => ({ ...expression, left: lefts[0], right }));
      if (rights.length === 1) return lefts.map((left) => ({ ...expression, left, right: rights[0] }));
      // Matrices of unequal width stay whole, for the evaluator to refuse.
      if (lefts.length !== rights.length) return [expression];
      return lefts.map((left, j) => ({ ...expression, left, right: rights[j] }));
    }
    case 'call':
      if (expression.name === 'cbind') return expression.operands.flatMap(splitColumns);
      if (expression.operands.length > 1) return [expression];
      return splitColumns(expression.operands[0]).map((operand) => ({ ...expression, operands: [operand] }));
    default:
      return [expression];
  }
}
