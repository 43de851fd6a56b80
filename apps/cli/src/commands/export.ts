import { extname } from 'node:path';
import { isAdapter } from '@mlrank/adapter/internal';
import type { Adapter } from '@mlrank/adapter/model';
import type { ExportedMetric, MetricModel } from '@mlrank/core/model';
import { encodeArrays, type NumericArray } from '@mlrank/io';
import { InputError } from '@mlrank/validate';
import { EXPORT_FORMATS, type OutputFlags, type SideFlags } from '../flags.js';
import { type Ranker, readRanker, sideOf, warnIfZero } from '../input/model-file.js';
import { checkDestination } from '../output/destination.js';
import { jsonText, type Terminal } from '../terminal.js';

interface ExportFlags extends OutputFlags, SideFlags {
  format?: (typeof EXPORT_FORMATS)[number];
  array?: Exclude<keyof ExportedMetric, 'features'> | 'affine';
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
  const { features: _features, ...all } = model.export();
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

/** The arrays to write, what else a JSON file says, and how an affine map is used. */
interface Contents {
  nested: Record<string, Nested>;
  arrays: Record<string, NumericArray>;
  about: object;
  use: string;
}

const AFFINE_USE = 'as Z = X @ A[:, :-1].T + A[:, -1]. Compare those by';

function metricContents(model: MetricModel, { array, format }: ExportFlags): Contents {
  const { kernels, similarity } = model.settings;
  const nested = chosenArrays(model, array ?? (format === 'npy' ? (kernels.length > 0 ? 'L' : 'affine') : undefined));
  return {
    nested,
    arrays: numericArrays(nested, kernels.length),
    about: {
      featureNames: model.featureNames,
      ...(model.encoding && { features: model.encoding.features }),
      similarity,
      kernels,
    },
    use: `embeds raw rows ${AFFINE_USE} ${similarity === 'cosine' ? 'cosine' : 'Euclidean distance'}`,
  };
}

function adapterContents(adapter: Adapter, flags: ExportFlags): Contents {
  const { array = flags.format === 'npy' ? 'affine' : undefined, format } = flags;
  const side = sideOf(flags);
  const { ids, sharpness, ...all } = adapter.export(side);
  if (ids && format !== 'json') {
    throw new InputError(
      `Offsets go by ids, which the ${format} format cannot hold. Write json or safetensors, or adapt with --no-offsets.`,
    );
  }
  if (array && (array !== 'affine' || ids || all.memory)) {
    throw new InputError(
      `This adapter's ${side} need the arrays ${Object.keys(all).join(', ')}. Leave out --array, and write json, npz or mat.`,
    );
  }
  const nested: Record<string, number[] | number[][]> = array
    ? { affine: all.matrix.map((row, at) => [...row, all.bias[at]]) }
    : { ...all, ...(sharpness !== undefined && format !== 'json' && { sharpness: [sharpness] }) };
  return {
    nested,
    arrays: numericArrays(nested, 0),
    about: { side, ids, sharpness, featureNames: adapter.featureNames, similarity: 'cosine' },
    use: `moves rows of length 1 ${AFFINE_USE} cosine`,
  };
}

function describe({ arrays, use }: Contents): string {
  const listed = Object.entries(arrays).map(([name, { shape }]) => `${name} (${shape.join(' × ')})`);
  return arrays.affine ? `${listed[0]}: the matrix A that ${use}.` : `${listed.join(', ')}.`;
}

/** The formats that hold all of a model's transform, and not only its matrices. */
async function exportWhole(
  model: Ranker,
  format: 'onnx' | 'safetensors',
  flags: ExportFlags,
  terminal: Terminal,
): Promise<void> {
  const { output = '-' } = flags;
  if (flags.array)
    throw new InputError(`The ${format} format holds the whole model. Leave out --array, or write npy or csv.`);
  const { exportModel } = await import('@mlrank/export');
  const { bytes, shapes, warnings } = exportModel(model, {
    format,
    side: isAdapter(model) ? sideOf(flags) : undefined,
  });
  terminal.warn(warnings);
  await terminal.write(bytes, output);
  if (flags.json) return terminal.result(flags, { output, format, shapes }, []);
  if (output === '-') return;
  const listed = Object.entries(shapes).map(
    ([name, shape]) => `${name} (${shape.map((size) => size ?? 'rows').join(' × ')})`,
  );
  terminal.note(
    format === 'onnx'
      ? `${output} holds a graph from ${listed.join(' to ')}, in float32.`
      : `${output} holds ${listed.join(', ') || 'no arrays'}. Its metadata has the formula, in NumPy.`,
  );
}

export async function exportCommand(path: string, flags: ExportFlags, terminal: Terminal): Promise<void> {
  const { output = '-' } = flags;
  const format = flags.format ?? EXPORT_FORMATS.find((name) => `.${name}` === extname(output).toLowerCase()) ?? 'json';
  if (output === '-' && format !== 'json' && (flags.json || (format !== 'csv' && terminal.isScreen()))) {
    throw new InputError(`The ${format} format cannot be printed here. Name a file, as in -o metric.${format}.`);
  }
  await checkDestination(flags, [path]);
  const model = await readRanker(path);
  warnIfZero(model, terminal);
  if (format === 'onnx' || format === 'safetensors') return exportWhole(model, format, flags, terminal);
  if (!isAdapter(model) && model.encoding && !model.settings.network)
    terminal.note(
      'The arrays act on features that are made from the columns. The JSON export lists them under "features".',
    );
  const asked = { ...flags, format };
  const contents = isAdapter(model) ? adapterContents(model, asked) : metricContents(model, asked);
  const { nested, arrays, about } = contents;
  await terminal.write(
    format === 'json' ? `${jsonText({ ...nested, ...about })}\n` : await encodeArrays(arrays, format),
    output,
  );
  if (output !== '-' && flags.json) {
    const shapes = Object.fromEntries(Object.entries(arrays).map(([name, { shape }]) => [name, shape]));
    await terminal.result(flags, { output, format, shapes }, []);
  } else if (output !== '-' || format === 'npy') {
    terminal.note(`${output === '-' ? 'The output' : output} holds ${describe(contents)}`);
  }
}
