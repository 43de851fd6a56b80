import { loadAdapter } from '@mlrank/adapter/model';
import { loadModel } from '@mlrank/core/model';
import type { OutputFlags } from '../flags.js';
import { readModelFile } from '../input/model-file.js';
import { adapterFields, adapterLines } from '../output/adapter-summary.js';
import { metricFields, metricLines, weightLines } from '../output/metric-summary.js';
import { paragraphs } from '../output/text.js';
import type { Terminal } from '../terminal.js';

export async function inspectCommand(path: string, flags: OutputFlags, terminal: Terminal): Promise<void> {
  const { kind, open } = await readModelFile(path);
  if (kind === 'adapter') {
    const adapter = await open(loadAdapter);
    const { featureNames, idColumn } = adapter;
    return terminal.result(flags, { kind, ...adapterFields(adapter), featureNames, idColumn }, adapterLines(adapter));
  }
  if (kind !== 'metric') {
    const { openStatistical } = await import('../statistical/kinds.js');
    const { predictor, fields, lines } = await open(openStatistical);
    terminal.warn(predictor.warnings);
    return terminal.result(flags, fields, lines);
  }
  const model = await open((saved) => loadModel(saved));
  const { featureNames, featureWeights, kernelShares, labelColumn, idColumn, encoding } = model;
  const remaining = featureWeights.flatMap((weight, at) => (weight > 0 ? [featureNames?.[at] ?? String(at + 1)] : []));
  await terminal.result(
    flags,
    {
      kind,
      ...metricFields(model),
      featureNames,
      featureWeights,
      remaining,
      kernelShares,
      labelColumn,
      idColumn,
      encoding,
    },
    paragraphs(metricLines(model), weightLines(model)),
  );
}
