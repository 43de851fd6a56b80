import { contentsOf, fingerprints, ROUNDING, withoutOffsets } from '@mlrank/adapter/internal';
import type { Adapter } from '@mlrank/adapter/model';
import { identity, toMatrix } from '@mlrank/linalg';
import { matrix, vector } from '../tensor.js';
import { type Arrays, UNIT } from './file.js';

/** A fingerprint is linear in its vector, so the sketch is the fingerprints of the axes. */
function offsetPart(adapter: Adapter): Arrays | undefined {
  const { inputs, offsets } = contentsOf(adapter).placing;
  return (
    offsets && {
      tensors: {
        // The model's file keeps 8 bits of each.
        offsets: { ...matrix(offsets.values), type: 'F32' },
        fingerprints: matrix(offsets.fingerprints),
        sketch: matrix(fingerprints(identity(inputs))),
      },
      metadata: { ids: JSON.stringify(offsets.ids) },
      formula: [
        "slots = {name: slot for slot, name in enumerate(json.loads(metadata['ids']))}",
        'for row, slot in enumerate(slots.get(str(name)) for name in ids):',
        `    if slot is not None and np.linalg.norm(U[row] @ t['sketch'] - t['fingerprints'][slot]) < ${ROUNDING}:`,
        "        Z[row] += t['offsets'][slot]",
      ],
    }
  );
}

export function adapterArrays(adapter: Adapter, side: 'queries' | 'documents'): Arrays {
  if (side === 'documents' && !adapter.movesDocuments) return { tensors: {}, formula: ['Z = X'] };
  const { ids: _ids, sharpness, ...arrays } = withoutOffsets(adapter).export(side);
  const tensors = Object.entries({ ...arrays, ...(sharpness && { sharpness: [sharpness] }) }).map(([name, values]) => [
    name,
    Array.isArray(values[0]) ? matrix(toMatrix(values as number[][])) : vector(values as number[]),
  ]);
  const offsets = side === 'documents' ? offsetPart(adapter) : undefined;
  return {
    tensors: { ...Object.fromEntries(tensors), ...offsets?.tensors },
    metadata: offsets?.metadata,
    formula: [
      UNIT,
      'U = unit(X)',
      "Z = U @ t['matrix'].T + t['bias']",
      ...(arrays.memory
        ? ["Z += np.exp(t['sharpness'] * (unit(U - t['center']) @ t['landmarks'].T - 1)) @ t['memory']"]
        : []),
      ...(offsets?.formula ?? []),
      'Z = unit(Z) * X.any(axis=1, keepdims=True)',
    ],
  };
}
