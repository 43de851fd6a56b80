import { contentsOf as adapterContents, isAdapter } from '@mlrank/adapter/internal';
import type { Adapter } from '@mlrank/adapter/model';
import { contentsOf } from '@mlrank/core/internal';
import type { MetricModel } from '@mlrank/core/model';
import { checkChoice, checkOptionNames, InputError } from '@mlrank/validate';
import { featureMetadata } from './features.js';
import { checkExportable, encoderWarning, offsetsWarning, roundingWarning, tableWarning } from './limits.js';
import { adapterGraph } from './onnx/adapter.js';
import { onnxBytes } from './onnx/file.js';
import type { Graph } from './onnx/graph.js';
import { metricGraph } from './onnx/metric.js';
import { adapterArrays } from './safetensors/adapter.js';
import { type Arrays, safetensorsBytes } from './safetensors/file.js';
import { metricArrays } from './safetensors/metric.js';

export interface ExportOptions {
  format: 'onnx' | 'safetensors';
  /** An adapter needs it. Any other model has only one side. */
  side?: 'queries' | 'documents';
}

export interface ExportedFile {
  bytes: Uint8Array;
  /** Of each tensor, or of a graph's input and output, where null is any number of rows. */
  shapes: Record<string, (number | null)[]>;
  /** What the file cannot hold, and what to do about it. */
  warnings: string[];
}

/** A model as either format needs it. */
interface Exportable {
  graph(): Graph;
  arrays(): Arrays;
  metadata: Record<string, string>;
  warnings: (string | false)[];
  graphWarning: string | false;
}

function fromMetric(model: MetricModel): Exportable {
  const { metric } = contentsOf(model);
  checkExportable(model);
  return {
    graph: () => metricGraph(metric),
    arrays: () => metricArrays(metric),
    metadata: { kind: 'metric', similarity: metric.similarity, ...featureMetadata(model) },
    warnings: [tableWarning(model)],
    graphWarning: roundingWarning(model),
  };
}

function fromAdapter(adapter: Adapter, side: ExportOptions['side']): Exportable {
  if (!side)
    throw new InputError("An adapter moves queries and documents differently. Give side: 'queries' or 'documents'.");
  const { placing, featureNames } = adapterContents(adapter);
  return {
    graph: () => adapterGraph(placing, placing[side]),
    arrays: () => adapterArrays(adapter, side),
    metadata: {
      kind: 'adapter',
      side,
      similarity: 'cosine',
      ...(featureNames && { features: JSON.stringify(featureNames) }),
    },
    warnings: [!placing[side] && 'This adapter leaves documents as they are, so the file returns its input.'],
    graphWarning: side === 'documents' && offsetsWarning(adapter),
  };
}

/**
 * A file from which other programs get what `transform` gives: an ONNX graph from float32 rows to vectors, or
 * safetensors with their formula in the metadata.
 */
export function exportModel(model: MetricModel | Adapter, options: ExportOptions): ExportedFile {
  checkOptionNames('exportModel', options, ['format', 'side']);
  const format = checkChoice('format', options.format, ['onnx', 'safetensors']);
  const side = options.side === undefined ? undefined : checkChoice('side', options.side, ['queries', 'documents']);
  const source = isAdapter(model) ? fromAdapter(model, side) : fromMetric(model);
  const { encoder } = model as { encoder?: { name: string } | null };
  const metadata = { ...source.metadata, ...(encoder && { encoder: JSON.stringify(encoder) }) };
  const warnings = [
    ...(encoder ? [encoderWarning(encoder.name)] : []),
    ...source.warnings,
    format === 'onnx' && source.graphWarning,
  ].filter((text) => text !== false);
  if (format === 'onnx') {
    const graph = source.graph();
    const shapes = [graph.input, graph.output].map(({ name, columns }) => [name, [null, columns]]);
    return { bytes: onnxBytes(graph, metadata), shapes: Object.fromEntries(shapes), warnings };
  }
  const arrays = source.arrays();
  const shapes = Object.entries(arrays.tensors).map(([name, { shape }]) => [name, shape]);
  return { bytes: safetensorsBytes(arrays, metadata), shapes: Object.fromEntries(shapes), warnings };
}
