import type { FloatMatrix } from '@mlrank/linalg/kernels';
import { type PackedMatrix, pack, unpack } from '@mlrank/linalg/kernels';
import { type ModelHeader, modelHeader, openModelFile, type SavedFields } from '@mlrank/validate';
import { type EncoderSettings, openEncoderSettings } from '@mlrank/validate/internal';
import { FINGERPRINT_LENGTH } from './fingerprint.js';
import type { OwnedOffsets, Placing, Side } from './placing.js';
import type { Features } from './shift.js';
import { openSummary, type Summary } from './summary.js';

export interface AdapterContents extends Summary {
  featureNames: string[] | null;
  idColumn: string | null;
  encoder: EncoderSettings | null;
  placing: Placing;
}

/** An adapter as plain JSON. Only the header is public: read the rest with `loadAdapter`. */
export type SavedAdapter = ModelHeader<'adapter'>;

const VERSION = 1;

const packFinely = (matrix: FloatMatrix | undefined): PackedMatrix | null => (matrix ? pack(matrix, 16) : null);

// Training is in 32 bits, so further digits say nothing.
const brief = (value: number): number => Number(value.toPrecision(8));

function saveSide({ center, scale, shift: { own = 0, constant, map, memory } }: Side): object {
  return {
    center: Array.from(center, brief),
    scale: brief(scale),
    own: brief(own),
    constant: constant ? Array.from(constant, brief) : null,
    map: packFinely(map),
    memory: packFinely(memory),
  };
}

export function saveContents({ placing, encoder, ...about }: AdapterContents): SavedAdapter {
  const { inputs, features, queries, documents, projection, offsets } = placing;
  const numbers = {
    inputs,
    axes: packFinely(features.axes),
    landmarks: packFinely(features.landmarks),
    queries: saveSide(queries),
    documents: documents ? saveSide(documents) : null,
    projection: packFinely(projection),
    offsets: offsets
      ? { ids: offsets.ids, fingerprints: packFinely(offsets.fingerprints), values: pack(offsets.values, 8) }
      : null,
  };
  return { ...modelHeader('adapter', VERSION), ...about, ...(encoder && { encoder }), ...numbers };
}

function openSide(fields: SavedFields, inputs: number, { axes, landmarks }: Features): Side {
  const scale = fields.number('scale');
  if (!(scale > 0)) fields.refuse('scale', 'above 0');
  if (fields.has('memory') && !landmarks) fields.refuse('memory', 'null, as there are no landmarks');
  return {
    center: Float64Array.from(fields.numbers('center', inputs)),
    scale,
    shift: {
      own: fields.number('own'),
      constant: fields.has('constant') ? Float64Array.from(fields.numbers('constant', inputs)) : undefined,
      map: fields.has('map') ? unpack(fields, 'map', axes?.rows ?? inputs, inputs) : undefined,
      memory: fields.has('memory') ? unpack(fields, 'memory', landmarks?.rows, inputs) : undefined,
    },
  };
}

function openOffsets(fields: SavedFields, outputs: number): OwnedOffsets {
  const ids = fields.texts('ids');
  return {
    ids,
    fingerprints: unpack(fields, 'fingerprints', ids.length, FINGERPRINT_LENGTH),
    values: unpack(fields, 'values', ids.length, outputs),
  };
}

export function openContents(saved: unknown): AdapterContents {
  const file = openModelFile(saved, 'adapter', VERSION);
  const inputs = file.count('inputs') || file.refuse('inputs', 'at least 1');
  const [axes, landmarks, projection] = ['axes', 'landmarks', 'projection'].map((name) =>
    file.has(name) ? unpack(file, name, undefined, inputs) : undefined,
  );
  const features = { axes, landmarks };
  const needsDocuments = projection || file.has('offsets') || file.has('documents');
  return {
    ...openSummary(file),
    featureNames: file.has('featureNames') ? file.texts('featureNames', inputs) : null,
    idColumn: file.has('idColumn') ? file.text('idColumn') : null,
    encoder: file.has('encoder') ? openEncoderSettings(file.object('encoder')) : null,
    placing: {
      inputs,
      features,
      queries: openSide(file.object('queries'), inputs, features),
      documents: needsDocuments ? openSide(file.object('documents'), inputs, features) : undefined,
      projection,
      offsets: file.has('offsets') ? openOffsets(file.object('offsets'), projection?.rows ?? inputs) : undefined,
    },
  };
}
