import { extname } from 'node:path';
import { encodeArrays } from '@mlrank/io';
import type { DataFlags, OutputFlags } from '../flags.js';
import { answersBySlice, idAt, labelAt, layoutOfModel, readExamples, valuesOf } from '../input/examples.js';
import { readMetric, warnIfZero } from '../input/model-file.js';
import { inputPaths } from '../input/ranking-data.js';
import { checkDestination } from '../output/destination.js';
import { type Cell, reportRows, writeRecords } from '../output/records.js';
import type { Terminal } from '../terminal.js';

const SLICE_NUMBERS: number = 2 ** 20;

export async function transformCommand(
  modelPath: string,
  path: string,
  flags: DataFlags & OutputFlags,
  terminal: Terminal,
): Promise<void> {
  await checkDestination(flags, [modelPath, path, ...inputPaths(flags)]);
  const model = await readMetric(modelPath);
  warnIfZero(model, terminal);
  const examples = await readExamples(path, flags, { ...layoutOfModel(model), labels: 'optional' }, terminal);
  const [first] = model.transform(valuesOf(examples, 0, 1));
  const { matrices } = examples;
  const height = Math.ceil(SLICE_NUMBERS / (matrices.length * matrices[0].columns + first.length));
  const points = answersBySlice(examples, height, (slice) => model.transform(slice));
  if (extname(flags.output ?? '').toLowerCase() === '.npy') {
    const shape = [examples.numbers.length, first.length];
    const data = new Float64Array(shape[0] * shape[1]);
    for (const [row, point] of points) data.set(point, row * first.length);
    await terminal.write(await encodeArrays({ Z: { shape, data } }, 'npy'), flags.output);
    return reportRows(shape[0], flags, terminal);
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
  await writeRecords({ columns, rows: rows() }, flags, terminal);
}
