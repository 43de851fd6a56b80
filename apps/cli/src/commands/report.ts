import { renderReport } from '@mlrank/report/node';
import { stated } from '../flags.js';
import { warnIfZero } from '../input/model-file.js';
import { inputPaths } from '../input/ranking-data.js';
import { readTestCase } from '../input/ranking-model.js';
import { checkDestination } from '../output/destination.js';
import type { Terminal } from '../terminal.js';
import type { TestFlags } from './evaluate.js';

export async function reportCommand(
  name: string,
  flags: TestFlags & { output: string },
  terminal: Terminal,
): Promise<void> {
  const { output } = flags;
  await checkDestination(flags, [name, flags.corpus, ...inputPaths(flags)]);
  const { model, data } = await readTestCase(name, flags, terminal, { texts: true });
  warnIfZero(model, terminal);
  await terminal.write(renderReport(model, { ...data, ...stated(flags, 'k') }), output);
  await terminal.result(flags, { output }, output === '-' ? [] : [`Wrote the report to ${output}.`]);
}
