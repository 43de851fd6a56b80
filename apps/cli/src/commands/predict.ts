import { loadModel } from '@mlrank/core/model';
import { InputError } from '@mlrank/validate';
import type { OutputFlags } from '../flags.js';
import { readModelFile } from '../input/model-file.js';
import { inputPaths } from '../input/ranking-data.js';
import { checkDestination } from '../output/destination.js';
import { writeRecords } from '../output/records.js';
import type { PredictionFlags } from '../statistical/predictions.js';
import type { Terminal } from '../terminal.js';

interface PredictFlags extends PredictionFlags, OutputFlags {
  corpus?: string;
  k?: number;
  threads?: number;
}

export async function predictCommand(
  modelPath: string,
  path: string,
  flags: PredictFlags,
  terminal: Terminal,
): Promise<void> {
  const { corpus, k, type = 'class', alpha } = flags;
  await checkDestination(flags, [modelPath, path, corpus ?? path, ...inputPaths(flags)]);
  const { kind, open } = await readModelFile(modelPath);
  if (kind === 'adapter')
    throw new InputError('An adapter ranks documents, and predicts nothing. Use search or transform.');
  if (kind === 'metric') {
    if (corpus === undefined) {
      throw new InputError(
        'A metric predicts by the vote of the nearest labelled rows. Give those with --corpus DATA.',
      );
    }
    if (type !== 'class' || alpha !== undefined) {
      throw new InputError('A metric predicts only classes. For probabilities, use mlrank fit knn3 with --metric.');
    }
    const [{ predictLabels }, { savedModel }] = await Promise.all([
      import('./search.js'),
      import('../input/ranking-model.js'),
    ]);
    return predictLabels(
      savedModel(await open((saved) => loadModel(saved)), terminal),
      { ...flags, corpus, queries: path },
      terminal,
    );
  }
  if (corpus !== undefined || k !== undefined) {
    throw new InputError('--corpus and -k are for a metric from train or tune. This model needs neither.');
  }
  const [{ openStatistical }, { predictions }] = await Promise.all([
    import('../statistical/kinds.js'),
    import('../statistical/predictions.js'),
  ]);
  await writeRecords(await predictions(await open(openStatistical), path, flags, terminal), flags, terminal);
}
