// What a file cannot hold, and what to do about it.
import type { Adapter } from '@mlrank/adapter/model';
import { contentsOf } from '@mlrank/core/internal';
import type { MetricModel } from '@mlrank/core/model';
import { columnDots } from '@mlrank/linalg';
import { InputError, quote } from '@mlrank/validate';

type Warning = string | false;

const FLOAT_ROUNDING: number = 2 ** -24;
const TOLERANCE = 1e-4;

function named(names: string[]): string {
  return names.slice(0, 5).map(quote).join(', ') + (names.length > 5 ? ` and ${names.length - 5} more` : '');
}

export function checkExportable(model: MetricModel): void {
  const { metric } = contentsOf(model);
  const kernel = metric.kernels.find(({ settings }) => settings.type === 'chi2' || settings.type === 'function');
  if (kernel) {
    throw new InputError(
      `ONNX and safetensors files cannot hold ${kernel.settings.type === 'chi2' ? 'the chi2 kernel' : 'a kernel function'}. ` +
        'Use transform, export the arrays as json, or train with a linear, rbf or polynomial kernel.',
    );
  }
}

export function tableWarning(model: MetricModel): Warning {
  const { columns } = contentsOf(model);
  if (!columns || !model.encoding) return false;
  const changed = columns.filter(({ kind, gaps }) => kind !== 'number' || gaps > 0).map(({ name }) => name);
  return (
    `The file cannot hold text, categories, dates or gaps${changed.length > 0 ? `, as in ${named(changed)}` : ''}. ` +
    `It takes the ${model.encoding.features.length} numeric features that the model makes from the columns. ` +
    'Make them by the "rules" in its metadata, or with the function "tableFeatures" of @mlrank/export.'
  );
}

/** The graph loses nothing to a large mean, but its caller does, in rounding the input to 32 bits. */
export function roundingWarning(model: MetricModel): Warning {
  const { metric, networkSummary } = contentsOf(model);
  const { center, scale } = metric.network?.inputs ?? metric.scaling;
  const [factor] = metric.factors;
  const weights = networkSummary?.weights ?? (metric.kernels.length > 0 ? undefined : columnDots(factor, factor));
  const names = model.encoding?.features ?? model.featureNames;
  const coarse = Array.from(center, (_, j) => j)
    .filter((j) => weights?.[j] !== 0 && (FLOAT_ROUNDING * Math.abs(center[j])) / scale[j] > TOLERANCE)
    .map((j) => names?.[j] ?? `feature ${j + 1}`);
  return (
    coarse.length > 0 &&
    `The mean of ${named(coarse)} is so large beside the spread that rounding to float32, as the graph's input needs, ` +
      'can move the vectors by more than 0.0001. Subtract a round number near the mean and train again, or write ' +
      'safetensors, which keeps 64 bits.'
  );
}

export function offsetsWarning({ offsetCount }: Adapter): Warning {
  return (
    offsetCount > 0 &&
    `A graph takes no ids, so it leaves out the offsets of ${offsetCount} documents. It is right for new and changed ` +
      'documents. Move the others with transform or a safetensors file, or they will rank less well than was ' +
      'validated; or adapt with --no-offsets.'
  );
}

export const encoderWarning = (name: string): string =>
  `The file does not hold the text encoder ${quote(name)}, so it takes vectors, not text. Make them with mlrank embed, ` +
  'or with that encoder and the settings under "encoder" in the metadata.';
