import { extname } from 'node:path';
import { isAdapter, offsetCountsOf } from '@mlrank/adapter/internal';
import type { Documents, OffsetCounts } from '@mlrank/adapter/model';
import { encodeArrays } from '@mlrank/io';
import type { DataFlags, OutputFlags, SideFlags } from '../flags.js';
import {
  answersBySlice,
  type Examples,
  idAt,
  labelAt,
  layoutOfModel,
  readExamples,
  reviewTable,
  valuesOf,
} from '../input/examples.js';
import { type Ranker, readRanker, sideOf, warnIfZero } from '../input/model-file.js';
import { adapterFor } from '../input/offsets.js';
import { inputPaths } from '../input/ranking-data.js';
import { checkDestination } from '../output/destination.js';
import { type Cell, reportRows, writeRecords } from '../output/records.js';
import type { Terminal } from '../terminal.js';

const SLICE_NUMBERS: number = 2 ** 20;

type Slice = ReturnType<typeof valuesOf> & { ids?: string[] };

/** How to move a slice of the examples. An adapter also counts the documents that get each kind of move. */
function moverOf(
  model: Ranker,
  examples: Examples,
  flags: SideFlags,
  terminal: Terminal,
): { move(slice: Slice): number[][]; counts?: OffsetCounts } {
  if (!isAdapter(model)) return { move: (slice) => model.transform(slice) };
  if (sideOf(flags) === 'queries') return { move: (slice) => model.transformQueries((slice as Documents).rows) };
  const adapter = adapterFor(model, examples, terminal);
  const { warnings, ...counts } = offsetCountsOf(adapter, { rows: examples.matrices[0], ids: examples.ids });
  terminal.warn(warnings);
  if (!adapter.movesDocuments)
    terminal.note('This adapter leaves documents as they are, so the index need not change.');
  if (adapter.offsetCount > 0) {
    terminal.note(
      `Documents with an offset: ${counts.withOffset}. With the maps alone: ${counts.changed} whose vector has changed, ` +
        `and ${counts.withoutOffset} that are new or never had one.`,
    );
  }
  return { move: (slice) => adapter.transformDocuments(slice as Documents).vectors, counts };
}

export async function transformCommand(
  modelPath: string,
  path: string,
  flags: DataFlags & OutputFlags & SideFlags,
  terminal: Terminal,
): Promise<void> {
  await checkDestination(flags, [modelPath, path, ...inputPaths(flags)]);
  const model = await readRanker(modelPath);
  if (isAdapter(model)) sideOf(flags);
  warnIfZero(model, terminal);
  const examples = await readExamples(path, flags, { ...layoutOfModel(model), labels: 'optional' }, terminal);
  reviewTable(model, examples, '', terminal);
  const { move, counts } = moverOf(model, examples, flags, terminal);
  const [first] = move(valuesOf(examples, 0, 1));
  const { matrices } = examples;
  const height = Math.ceil(SLICE_NUMBERS / (matrices.length * matrices[0].columns + first.length));
  const points = answersBySlice(examples, height, move);
  if (extname(flags.output ?? '').toLowerCase() === '.npy') {
    const shape = [examples.numbers.length, first.length];
    const data = new Float64Array(shape[0] * shape[1]);
    for (const [row, point] of points) data.set(point, row * first.length);
    await terminal.write(await encodeArrays({ Z: { shape, data } }, 'npy'), flags.output);
    return reportRows(shape[0], flags, terminal, counts);
  }

  const given: [name: string, cell: (row: number) => Cell][] = [];
  if (examples.ids) given.push([examples.idColumn ?? 'id', (row) => idAt(examples, row)]);
  if (examples.labels) {
    given.push([examples.labelColumn ?? 'label', (row) => labelAt(examples, row, flags.labelSeparator)]);
  }
  function* rows(): Generator<Cell[]> {
    for (const [row, point] of points) yield [...given.map(([, cell]) => cell(row)), ...point];
  }
  const columns = [...given.map(([name]) => name), ...first.map((_, j) => `z${j + 1}`)];
  await writeRecords({ columns, rows: rows(), fields: counts }, flags, terminal);
}
