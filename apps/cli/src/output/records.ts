import { csvLine, terminalText } from '@mlrank/io';
import { counted } from '@mlrank/validate/internal';
import type { OutputFlags } from '../flags.js';
import { jsonText, type Terminal } from '../terminal.js';

export type Cell = string | number | boolean | null;

export interface Records {
  columns: string[];
  rows: Iterable<Cell[]>;
  /** Writes a row of a TREC run, which has no header, in place of CSV. */
  line?: (row: Cell[]) => string;
  /** Further fields for --json. */
  fields?: object;
}

const PIECE_CHARACTERS: number = 2 ** 16;
const OTHER_FORMAT = /\.(?:tsv|jsonl?|np[yz]|mat|parquet|xlsx|gz|zip)$/i;

/** Nothing is yielded before the first row is known, so an early error leaves no output. */
function* pieces(head: string, rows: Iterable<Cell[]>, line: (row: Cell[]) => string, tail = ''): Generator<string> {
  let text = head;
  for (const row of rows) {
    text += line(row);
    if (text.length < PIECE_CHARACTERS) continue;
    yield text;
    text = '';
  }
  yield text + tail;
}

/** Says how many rows went to the output. */
export async function reportRows(rows: number, flags: OutputFlags, terminal: Terminal, fields?: object): Promise<void> {
  const { output = '-', json } = flags;
  if (json) await terminal.result(flags, { output, rows, ...fields }, []);
  else if (output !== '-') terminal.note(`Wrote ${counted(rows, 'row')} to ${output}.`);
}

/** Streams rows to the output as text or, with --json and no file, as `{ columns, data }`. */
export async function writeRecords(
  { columns, rows, line, fields }: Records,
  flags: OutputFlags,
  terminal: Terminal,
): Promise<void> {
  const { output = '-', json } = flags;
  let count = 0;
  if (json && output === '-') {
    const head = `${jsonText({ ...fields, columns }).slice(0, -1)},"data":[`;
    return terminal.write(pieces(head, rows, (row) => (count++ > 0 ? ',' : '') + jsonText(row), ']}\n'));
  }
  const csv = terminal.isScreen(output)
    ? (row: Cell[]): string => csvLine(row.map((cell) => (typeof cell === 'string' ? terminalText(cell) : cell)))
    : csvLine;
  const write = (row: Cell[]): string => {
    count++;
    return (line ?? csv)(row);
  };
  await terminal.write(pieces(line ? '' : csv(columns), rows, write), output);
  if (OTHER_FORMAT.test(output))
    terminal.warn([`${output} holds ${line ? 'a TREC run' : 'CSV'}, whatever its name says.`]);
  await reportRows(count, flags, terminal, fields);
}
