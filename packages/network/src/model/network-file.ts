import { pack, unpack } from '@mlrank/linalg/kernels';
import { modelHeader, openModelFile, type SavedFields } from '@mlrank/validate';
import { type InputLayer, ownersOf } from './inputs.js';
import type { Network } from './network.js';

export function saveNetwork({ inputs, members, gain, projection }: Network): object {
  return {
    ...structuredClone(inputs),
    hidden: members[0].second.rows,
    outputs: members[0].second.columns,
    members: members.map(({ first, second }) => ({ first: pack(first, 16), second: pack(second, 16) })),
    gain,
    projection: projection ? pack(projection, 16) : null,
  };
}

function openInputs(fields: SavedFields, features: number): InputLayer {
  const [center, scale] = ['center', 'scale'].map((name) => [...fields.numbers(name, features)]);
  if (!scale.every((value) => value > 0)) fields.refuse('scale', 'a list of numbers above 0');
  const { knots } = fields.raw;
  const ascends = (own: unknown): boolean =>
    Array.isArray(own) && own.every((knot, at) => Number.isFinite(knot) && (at === 0 || knot > own[at - 1]));
  if (!Array.isArray(knots) || knots.length !== features || !knots.every(ascends))
    return fields.refuse('knots', `${features} ascending lists of numbers`);
  return { center, scale, knots: structuredClone(knots) };
}

/** Checks every field. */
export function openNetwork(fields: SavedFields, features: number): Network {
  const inputs = openInputs(fields, features);
  const [hidden, outputs] = ['hidden', 'outputs'].map(
    (name) => fields.count(name) || fields.refuse(name, 'at least 1'),
  );
  const members = fields.objects('members').map((member) => ({
    first: unpack(member, 'first', ownersOf(inputs).length + 1, hidden + outputs),
    second: unpack(member, 'second', hidden, outputs),
  }));
  if (members.length === 0) fields.refuse('members', 'a list of one or more');
  const projection = fields.has('projection')
    ? unpack(fields, 'projection', undefined, members.length * outputs)
    : undefined;
  return { inputs, members, gain: fields.number('gain'), projection };
}

/** The network as its file will hold it. */
export function rounded(network: Network): Network {
  const saved = { ...modelHeader('network', 1), ...saveNetwork(network) };
  return openNetwork(openModelFile(saved, 'network', 1), network.inputs.center.length);
}
