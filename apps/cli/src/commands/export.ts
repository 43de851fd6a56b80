import { extname } from 'node:path';
import type { ExportedMetric, MetricModel } from '@mlrank/core/model';
import { encodeArrays, type NumericArray } from '@mlrank/io';
import { InputError } from '@mlrank/validate';
import type { OutputFlags } from '../flags.js';
import { readMetric, warnIfZero } from '../input/model-file.js';
import { checkDestination } from '../output/destination.js';
import { jsonText, type Terminal } from '../terminal.js';

const FORMATS = ['json', 'csv', 'npy', 'npz', 'mat'] as const;

interface ExportFlags extends OutputFlags {
  format?: (typeof FORMATS)[number];
  array?: keyof ExportedMetric | 'affine';
}

type Nested = ExportedMetric['W'];

/** A = [L/scale, −L·center/scale], so that z = A·[x; 1] for a row x as it is in the file. */
function affineMap({ L, center, scale }: ExportedMetric): number[][] {
  return (L as number[][]).map((row) => {
    const slopes = row.map((value, j) => value / scale[j]);
    return [...slopes, 0 - slopes.reduce((sum, slope, j) => sum + slope * center[j], 0)];
  });
}

function plainArray(values: number[] | number[][]): NumericArray {
  const [first] = values;
  return { shape: Array.isArray(first) ? [values.length, first.length] : [values.length], data: values.flat() };
}

/** Puts one array for each kernel along a last axis, as mlr-1.2 does. A shorter L gets rows of zeros. */
function stacked(blocks: readonly NumericArray[]): NumericArray {
  const largest = blocks.reduce((best, block) => (block.data.length > best.data.length ? block : best));
  const count = blocks.length;
  const data = Float64Array.from(
    { length: largest.data.length * count },
    (_, at) => blocks[at % count].data[Math.floor(at / count)] ?? 0,
  );
  return { shape: [...largest.shape, count], data };
}

function numericArrays(arrays: Record<string, Nested>, kernels: number): Record<string, NumericArray> {
  const entries = Object.entries(arrays).map(([name, values]) => [
    name,
    kernels > 1 && (name === 'W' || name === 'L')
      ? stacked((values as number[][][]).map(plainArray))
      : plainArray(values as number[][]),
  ]);
  return Object.fromEntries(entries);
}

function chosenArrays(model: MetricModel, name: ExportFlags['array']): Record<string, Nested> {
  const all = model.export();
  if (name === undefined) return { ...all };
  if (name === 'affine' && model.settings.kernels.length > 0) {
    throw new InputError(
      'A kernel model is not one affine map. Choose another --array, or write npz or mat for them all.',
    );
  }
  const values = name === 'affine' ? affineMap(all) : all[name];
  if (!values) throw new InputError('Only a model that computes kernels from features has a basis.');
  return { [name]: values };
}

function describe(arrays: Record<string, NumericArray>, { settings }: MetricModel): string {
  const listed = Object.entries(arrays).map(([name, { shape }]) => `${name} (${shape.join(' × ')})`);
  if (!arrays.affine) return `${listed.join(', ')}.`;
  const compare = settings.similarity === 'cosine' ? 'cosine' : 'Euclidean distance';
  return `${listed[0]}: the matrix A that embeds raw rows as Z = X @ A[:, :-1].T + A[:, -1]. Compare those by ${compare}.`;
}

export async function exportCommand(path: string, flags: ExportFlags, terminal: Terminal): Promise<void> {
  const { output = '-' } = flags;
  const format = flags.format ?? FORMATS.find((name) => `.${name}` === extname(output).toLowerCase()) ?? 'json';
  if (output === '-' && format !== 'json' && (flags.json || (format !== 'csv' && terminal.isScreen()))) {
    throw new InputError(`The ${format} format cannot be printed here. Name a file, as in -o metric.${format}.`);
  }
  await checkDestination(flags, [path]);
  const model = await readMetric(path);
  warnIfZero(model, terminal);
  const { kernels, similarity } = model.settings;
  const only = flags.array ?? (format === 'npy' ? (kernels.length > 0 ? 'L' : 'affine') : undefined);
  const nested = chosenArrays(model, only);
  const arrays = numericArrays(nested, kernels.length);
  const about = { featureNames: model.featureNames, similarity, kernels };
  await terminal.write(
    format === 'json' ? `${jsonText({ ...nested, ...about })}\n` : await encodeArrays(arrays, format),
    output,
  );
  if (output !== '-' && flags.json) {
    const shapes = Object.fromEntries(Object.entries(arrays).map(([name, { shape }]) => [name, shape]));
    await terminal.result(flags, { output, format, shapes }, []);
  } else if (output !== '-' || format === 'npy') {
    terminal.note(`${output === '-' ? 'The output' : output} holds ${describe(arrays, model)}`);
  }
}
