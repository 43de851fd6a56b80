import { describeValue, InputError, quote } from '@mlrank/validate';

export type Expression =
  | { type: 'name'; name: string }
  | { type: 'constant'; value: number | string | boolean }
  | { type: 'group'; inner: Expression }
  | { type: 'unary'; operator: string; operand: Expression }
  | { type: 'binary'; operator: string; left: Expression; right: Expression }
  | { type: 'call'; name: string; operands: Expression[] };

export const PLAIN_NAME = /(?:\p{L}|\.(?!\d))[\p{L}\p{M}\p{N}._]*/u;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/;
const QUOTED = /`(?:[^`\\]|\\.)+`|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/;
const TOKEN = new RegExp(`(${PLAIN_NAME.source})|(${NUMBER.source})|(${QUOTED.source})|%in%|[<>=!]=|\\S`, 'gsu');

// R's precedence, loosest first.
const LEVELS = [['|'], ['&'], ['<', '<=', '>', '>=', '==', '!='], ['+', '-'], ['*', '/'], ['%in%'], [':'], ['^']];
const PRECEDENCE = new Map(LEVELS.flatMap((operators, level) => operators.map((operator) => [operator, level])));
const POWER = LEVELS.length - 1;
const PREFIX_PRECEDENCE = new Map([
  ['!', 2],
  ['-', POWER],
  ['+', POWER],
]);
// These keep every walk over the tree within the call stack.
const MOST_NESTING = 100;
const MOST_TOKENS = 6000;

class Parser {
  private readonly tokens: RegExpMatchArray[];
  private position = 0;

  constructor(
    private readonly text: string,
    private readonly role: string,
  ) {
    this.tokens = [...text.matchAll(TOKEN)];
    if (this.tokens.length > MOST_TOKENS) {
      throw new InputError(`The ${role} has over ${MOST_TOKENS} names and signs. Write . for all the other columns.`);
    }
  }

  fail(expected: string): never {
    const token = this.tokens[this.position];
    const found = token ? `${quote(token[0])} at character ${(token.index ?? 0) + 1}` : 'its end';
    throw new InputError(
      `The ${this.role} ${quote(this.text)} cannot be read: expected ${expected}, but found ${found}. ` +
        'Put `backquotes` around a column name that has spaces or signs.',
    );
  }

  take(sign: string): boolean {
    if (this.tokens[this.position]?.[0] !== sign) return false;
    this.position++;
    return true;
  }

  /** An expression that runs to the end of the text. */
  rest(): Expression {
    const expression = this.expression(0, 0);
    return this.position < this.tokens.length ? this.fail('an operator') : expression;
  }

  expression(loosest: number, depth: number): Expression {
    if (depth > MOST_NESTING) this.fail(`at most ${MOST_NESTING} levels of nesting`);
    let left = this.operand(depth);
    for (;;) {
      const operator = this.tokens[this.position]?.[0];
      const level = PRECEDENCE.get(operator);
      if (level === undefined || level < loosest) return left;
      this.position++;
      left = { type: 'binary', operator, left, right: this.expression(Math.min(level + 1, POWER), depth + 1) };
    }
  }

  private operand(depth: number): Expression {
    const [token, name, number, quoted] = this.tokens[this.position] ?? [];
    const level = PREFIX_PRECEDENCE.get(token);
    if (!(name || number || quoted || token === '(' || level)) this.fail('a name, a number or "("');
    this.position++;
    if (level) return { type: 'unary', operator: token, operand: this.expression(level, depth + 1) };
    if (number) return { type: 'constant', value: Number(number) };
    if (quoted) {
      const value = quoted.slice(1, -1).replace(/\\(.)/gs, '$1');
      return quoted[0] === '`' ? { type: 'name', name: value } : { type: 'constant', value };
    }
    if (name === 'TRUE' || name === 'FALSE') return { type: 'constant', value: name === 'TRUE' };
    if (name && !this.take('(')) return { type: 'name', name };
    const operands = [this.expression(0, depth + 1)];
    while (name && this.take(',')) operands.push(this.expression(0, depth + 1));
    if (!this.take(')')) this.fail('")"');
    return name ? { type: 'call', name, operands } : { type: 'group', inner: operands[0] };
  }
}

export function parseFormula(text: string): { left?: Expression; right: Expression } {
  if (typeof text !== 'string') {
    throw new InputError(`formula must be text, such as "y ~ x + z", but it is ${describeValue(text)}.`);
  }
  const parser = new Parser(text, 'formula');
  if (parser.take('~')) return { right: parser.rest() };
  const left = parser.expression(0, 0);
  if (!parser.take('~')) parser.fail('"~", as in "y ~ x + z"');
  return { left, right: parser.rest() };
}

export function parseCondition(text: string): Expression {
  return new Parser(text, 'subset').rest();
}
