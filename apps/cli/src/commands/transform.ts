import { isAdapter, offsetCountsOf } from '@mlrank/adapter/internal';
import type { Documents, OffsetCounts } from '@mlrank/adapter/model';
import {
  type BatchColumn,
  ID_NAMES,
  LABEL_NAMES,
  type OutputBatch,
  type OutputField,
  vectorColumn,
} from '@mlrank/io/internal';
import { type DataFlags, type RecordFlags, type SideFlags, TRANSFORM_FORMATS } from '../flags.js';
import { type Examples, layoutOfModel, readExamples, reviewTable, valuesOf } from '../input/examples.js';
import { type Ranker, readRanker, sideOf, warnIfZero } from '../input/model-file.js';
import { adapterFor } from '../input/offsets.js';
import { inputPaths } from '../input/ranking-data.js';
import { checkDestination } from '../output/destination.js';
import { type GivenColumn, leadingColumns, metadataColumns } from '../output/given-columns.js';
import { chooseFormat, writeRecords } from '../output/records.js';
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

/** A variable's name, such as Y or idtest, would not be known as a column's. */
function outputName(examples: Examples, name: string | undefined, usual: readonly string[]): string {
  return name && (examples.featureNames || examples.vectorColumn || usual.includes(name)) ? name : usual[0];
}

export async function transformCommand(
  modelPath: string,
  path: string,
  flags: DataFlags & RecordFlags & SideFlags,
  terminal: Terminal,
): Promise<void> {
  await checkDestination(flags, [modelPath, path, ...inputPaths(flags)]);
  const format = chooseFormat(flags, TRANSFORM_FORMATS, terminal);
  const model = await readRanker(modelPath);
  if (isAdapter(model)) sideOf(flags);
  warnIfZero(model, terminal);
  const layout = { ...layoutOfModel(model), labels: 'optional', side: flags.side, metadata: format !== 'npy' } as const;
  const examples = await readExamples(path, flags, layout, terminal);
  reviewTable(model, examples, '', terminal);
  const { move, counts } = moverOf(model, examples, flags, terminal);

  const { matrices, numbers, ids } = examples;
  const width = move(valuesOf(examples, 0, 1))[0].length;
  // A .npy file has always held 64-bit floats.
  const bits = format !== 'npy' && matrices[0].data instanceof Float32Array ? 32 : 64;
  const vector: OutputField = { name: examples.vectorColumn ?? 'vector', type: 'vector', width, bits };
  const names = {
    id: outputName(examples, examples.idColumn, ID_NAMES),
    label: outputName(examples, examples.labelColumn, LABEL_NAMES),
  };
  const [before, after] = [leadingColumns(examples, names, flags.labelSeparator), metadataColumns(examples)];
  const height = Math.ceil(SLICE_NUMBERS / (matrices.length * matrices[0].columns + width + after.length));
  function* batches(): Iterable<OutputBatch> {
    for (let start = 0; start < numbers.length; start += height) {
      const end = Math.min(numbers.length, start + height);
      const points = move({ ...valuesOf(examples, start, end), ids: ids?.slice(start, end) });
      const values = new Float64Array(points.length * width);
      for (const [row, point] of points.entries()) values.set(point, row * width);
      const part = (given: GivenColumn): BatchColumn => ({ kind: 'mixed', values: given.values.slice(start, end) });
      const columns = [...before.map(part), vectorColumn(values, points.length, width), ...after.map(part)];
      yield { rows: points.length, columns };
    }
  }
  const fields = [...before.map(({ field }) => field), vector, ...after.map(({ field }) => field)];
  await writeRecords({ fields, batches: batches(), rows: numbers.length, summary: counts }, format, flags, terminal);
}
