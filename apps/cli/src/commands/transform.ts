import { hasLabels, idAt, labelAt, layoutOfModel, readExamples, slicesOf, valuesOf } from '../input/examples.js';
import { readMetric } from '../input/model-file.js';
import { inputPaths } from '../input/ranking-data.js';
import { checkDestination } from '../output/destination.js';
import { type Cell, writeRecords } from '../output/records.js';
import type { DataFlags, OutputFlags } from '../program/data-flags.js';
import type { Terminal } from '../terminal.js';

export async function transformCommand(
  modelPath: string,
  path: string,
  flags: DataFlags & OutputFlags,
  terminal: Terminal,
): Promise<void> {
  await checkDestination(flags, [modelPath, path, ...inputPaths(flags)]);
  const model = await readMetric(modelPath);
  const examples = await readExamples(path, flags, { ...layoutOfModel(model), labels: 'optional' }, terminal);
  const [first] = model.transform(valuesOf(examples, 0, 1));
  const given: [name: string, cell: (row: number) => Cell][] = [];
  if (examples.ids) given.push([examples.idColumn ?? 'id', (row) => idAt(examples, row)]);
  if (hasLabels(examples)) {
    given.push([examples.labelColumn ?? 'label', (row) => labelAt(examples, row, flags.labelSeparator)]);
  }

  function* rows(): Generator<Cell[]> {
    for (const [start, end] of slicesOf(examples, first.length)) {
      for (const [offset, point] of model.transform(valuesOf(examples, start, end)).entries()) {
        yield [...given.map(([, cell]) => cell(start + offset)), ...point];
      }
    }
  }
  const columns = [...given.map(([name]) => name), ...first.map((_, j) => `z${j + 1}`)];
  await writeRecords({ columns, rows: rows() }, flags, terminal);
}
