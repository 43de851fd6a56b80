import { readLabelled } from '@mlrank/fixtures';
import { map } from '@mlrank/loss-map';
import { defineLoss, defineRegularizer } from '@mlrank/plugin';
import { describe, expect, it } from 'vitest';
import { loadModel, train } from '../src/index.js';
import { blobs, dot, losses, sum } from './support.js';

const data = blobs({ gap: 5 });
const objectiveOf = (options) => train(data, { loss: map, C: 100, shortlist: false, ...options }).diagnostics.objective;

describe('a loss plugin', () => {
  it.each(losses)('that copies only the gain of $name trains to the same objective', (loss) => {
    const { gain, normalize } = loss.definition;
    expect(objectiveOf({ loss: defineLoss({ name: 'copy', gain, normalize }) })).toBeCloseTo(objectiveOf({ loss }), 1);
  });

  it('whose perfect ranking does not have the loss 0 draws a warning', () => {
    const warningsOf = (normalize) =>
      train(data, { loss: { name: 'sum', gain: (_i, rank) => 1 / rank, normalize }, C: 100 }).warnings;
    expect(warningsOf(false).join()).toMatch(/"sum" gives a perfect ranking -2.55, not 0/);
    expect(warningsOf(true)).toEqual([]);
  });

  it('is not needed to open its model', () => {
    const model = train(data, { loss: defineLoss({ name: 'mine', gain: map.definition.gain }), C: 10 });
    expect(loadModel(JSON.stringify(model)).settings.loss).toBe('mine');
  });

  it('that cannot be sent to a thread gives the same model', () => {
    const digits = readLabelled('digits-train');
    const closure = defineLoss({
      name: 'map',
      value: (ahead, shape) => map.value(ahead, shape),
      oracle: (query, ahead) => map.oracle(query, ahead),
    });
    const [expected, found] = [map, closure].map((loss) => train(digits, { loss, C: 100, threads: 2 }).L);
    expect(found).toEqual(expected);
  });

  it.each([
    [{ gain: () => Number.NaN }, /"bad".*NaN/],
    [{ gain: (_i, rank) => (rank === 30 ? undefined : 0) }, /"bad".*NaN/],
    [{ value: () => 1, oracle: () => {} }, /"bad".*invalid ranking/],
    [{ value: () => 1, oracle: (_query, ahead) => ahead.fill(0).fill(1, 0, 1) }, /"bad".*invalid ranking/],
    [{ value: () => 1, oracle: (_query, ahead) => ahead.fill(1e6) }, /"bad".*invalid ranking/],
    [{ gain: () => JSON.parse('{') }, /"bad".*JSON/],
  ])('that misbehaves is named, case %#', (parts, message) => {
    expect(() => train(data, { loss: defineLoss({ name: 'bad', ...parts }) })).toThrow(message);
  });
});

describe('a regularizer plugin', () => {
  const squares = defineRegularizer({
    name: 'squares',
    value: (W) => sum(W.map((row) => dot([...row], row))),
    gradient: (W) => W.map((row) => row.map((value) => 2 * value)),
  });

  it.each([false, true])('that spells out frobenius trains to its objective (diagonal: %s)', (diagonal) => {
    expect(objectiveOf({ regularizer: squares, diagonal })).toBeCloseTo(
      objectiveOf({ regularizer: 'frobenius', diagonal }),
      1,
    );
  });

  it('that returns NaN is named', () => {
    expect(() => objectiveOf({ regularizer: { ...squares, value: () => Number.NaN } })).toThrow(/"squares".*NaN/);
  });
});
