// Weka's ARFF: a header of @attribute lines, then rows that are dense or, in braces, sparse.
import { InputError, quote } from '@mlrank/validate';
import { counted } from '@mlrank/validate/internal';
import type { BatchReader, Cell, Field } from '../batches/batch.js';
import { batchesOfRows, type PlacedRow } from '../batches/build.js';
import { namedField } from '../batches/fields.js';
import { checkLimit } from '../limits.js';

import { linesOf, type TextFile } from '../sources/text.js';
import { isPlainNumber } from './vectors/layouts.js';

interface Token {
  readonly text: string;
  /** Whether it is a brace or the ? of a gap, and not a value that is spelt so. */
  readonly isMark: boolean;
}

interface Attribute {
  readonly name: string;
  readonly isNumeric: boolean;
  readonly levels?: ReadonlySet<string>;
  /** What a sparse row means by leaving it out. */
  readonly omitted: Cell;
}

/** As in Weka, commas and white space both separate, and % begins a comment. */
const TOKEN = /[ \t,]+|%.*|([{}]|[^ \t,%{}'"][^ \t,%{}]*)|(['"])/sy;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

function tokensOf(text: string, line: number): Token[] {
  const tokens: Token[] = [];
  TOKEN.lastIndex = 0;
  for (let found = TOKEN.exec(text); found; found = TOKEN.exec(text)) {
    const [, bare, mark] = found;
    if (bare) tokens.push({ text: bare, isMark: bare === '?' || bare === '{' || bare === '}' });
    if (!mark) continue;
    let end = TOKEN.lastIndex;
    while (end < text.length && text[end] !== mark) end += text[end] === '\\' ? 2 : 1;
    if (end >= text.length) throw new InputError(`A quote at line ${line} is never closed. Close it.`);
    const inner = text.slice(TOKEN.lastIndex, end).replace(/\\(.)/gs, (_, letter) => ESCAPES[letter] ?? letter);
    tokens.push({ text: inner, isMark: false });
    TOKEN.lastIndex = end + 1;
  }
  return tokens;
}

const isMark = (token: Token | undefined, text: string): boolean => token?.isMark === true && token.text === text;

function attributeOf([, name, type, ...rest]: readonly Token[], line: number): Attribute {
  const kind = type?.text.toLowerCase();
  if (isMark(type, '{') && isMark(rest.at(-1), '}')) {
    const levels = rest.slice(0, -1).map(({ text }) => text);
    return { name: name.text, isNumeric: false, levels: new Set(levels), omitted: levels[0] };
  }
  // KEEL writes a range after the type, as in real[0,1].
  if (/^(?:numeric|real|integer)\b/.test(kind)) return { name: name.text, isNumeric: true, omitted: 0 };
  if (kind === 'string' || kind === 'date') return { name: name.text, isNumeric: false, omitted: null };
  throw new InputError(
    kind === 'relational'
      ? `The attribute at line ${line} is relational, which cannot be read. Flatten it, with one example in each row.`
      : `The attribute at line ${line} needs a name and a type: numeric, string, date or {a,b}. Quote a name that has spaces.`,
  );
}

async function readHeader(file: TextFile): Promise<{ attributes: Attribute[]; dataLine: number }> {
  const attributes: Attribute[] = [];
  for await (const { lines, first } of linesOf(file)) {
    for (const [i, text] of lines.entries()) {
      if (/^\s*@(?:relation|inputs|outputs?)\b/i.test(text)) continue;
      const tokens = tokensOf(text, first + i);
      const keyword = tokens[0]?.text.toLowerCase();
      if (keyword === '@data' && tokens.length === 1 && attributes.length > 0)
        return { attributes, dataLine: first + i };
      if (keyword === '@attribute') checkLimit('columns', attributes.push(attributeOf(tokens, first + i)));
      else if (keyword !== undefined) {
        throw new InputError(
          `Line ${first + i} of this ARFF header begins with ${quote(tokens[0].text)}, where @attribute or, after those, @data belongs. Begin a comment with %.`,
        );
      }
    }
  }
  throw new InputError('This ARFF file has no @data line. Copy or save it again.');
}

function cellOf(token: Token, { name, isNumeric, levels }: Attribute, line: number): Cell {
  const { text } = token;
  if (isMark(token, '?')) return null;
  if (isNumeric && (isPlainNumber(text) || text === 'NaN')) return Number(text);
  if (!isNumeric && !token.isMark && (levels?.has(text) ?? true)) return text;
  const wanted = isNumeric ? 'a number' : 'a value that its @attribute line allows';
  throw new InputError(
    `${quote(text)} at line ${line}, column ${quote(name)} is not ${wanted}. Correct it, or write ? for a gap.`,
  );
}

function sparseCells(tokens: readonly Token[], attributes: readonly Attribute[], line: number): Cell[] {
  const cells = attributes.map(({ omitted }) => omitted);
  const seen = new Set<number>();
  if (tokens.length % 2 !== 0 || !isMark(tokens.at(-1), '}'))
    throw new InputError(`The sparse row at line ${line} must have the form {index value, index value}. Correct it.`);
  for (let at = 1; at < tokens.length - 1; at += 2) {
    const index = /^\d+$/.test(tokens[at].text) ? Number(tokens[at].text) : -1;
    if (!attributes[index] || seen.has(index)) {
      throw new InputError(
        `${quote(tokens[at].text)} at line ${line} must be an index from 0 to ${attributes.length - 1} that comes only once. Correct it.`,
      );
    }
    seen.add(index);
    cells[index] = cellOf(tokens[at + 1], attributes[index], line);
  }
  return cells;
}

export async function openArff(file: TextFile, warnings: string[]): Promise<BatchReader> {
  const { attributes, dataLine } = await readHeader(file);
  let hasWeights = false;
  function cellsOf(tokens: Token[], line: number): Cell[] {
    if (tokens.length > 3 && isMark(tokens.at(-3), '{') && isMark(tokens.at(-1), '}')) {
      if (!hasWeights) warnings.push(`Left out the weights of its rows; the first is at line ${line}.`);
      hasWeights = true;
      tokens.length -= 3;
    }
    if (isMark(tokens[0], '{')) return sparseCells(tokens, attributes, line);
    if (tokens.length === attributes.length) return tokens.map((token, j) => cellOf(token, attributes[j], line));
    throw new InputError(
      `Found ${counted(tokens.length, 'value')} at line ${line}, but there are ${counted(attributes.length, 'attribute')}. Write ? for a gap, and quote text that has spaces or commas.`,
    );
  }
  // A row at a time, since a short sparse line may stand for very many cells.
  function* rowsOf(lines: readonly string[], first: number): Iterable<PlacedRow> {
    for (let position = Math.max(first, dataLine + 1); position < first + lines.length; position++) {
      const tokens = tokensOf(lines[position - first], position);
      if (tokens.length > 0) yield { cells: cellsOf(tokens, position), position };
    }
  }
  async function* runs(): AsyncIterable<Iterable<PlacedRow>> {
    for await (const { lines, first } of linesOf(file)) yield rowsOf(lines, first);
  }
  const fields = attributes.map(
    ({ name, levels }): Field => ({ ...namedField(name), isCategory: [...(levels ?? [])].some(isPlainNumber) }),
  );
  return { fields, unit: 'line', batches: () => batchesOfRows(runs()) };
}
