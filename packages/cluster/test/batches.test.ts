import { deserialize } from 'node:v8';
import { runTask } from '@mlrank/solver';
import { InputError } from '@mlrank/validate';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { failureOf, failureReason } from '../src/protocol.js';
import { PART_BYTES, splitAndHash } from '../src/shared-data.js';
import { cut } from '../src/trainer/run.js';

it('puts every item in exactly one job, and leaves no job empty', () => {
  fc.assert(
    fc.property(fc.nat(70), fc.integer({ min: 1, max: 100 }), (items, pieces) => {
      const jobs = cut(items, pieces).map(({ from, to }) => Array.from({ length: to - from }, (_, i) => from + i));
      expect(jobs.flat()).toEqual([...Array(items).keys()]);
      expect(jobs.filter((job) => job.length > 0)).toHaveLength(Math.min(items, pieces));
    }),
  );
});

it('sends only the viewed part of an array, with every bit, wherever it falls', () => {
  const view = new Float64Array(1000).subarray(3, 7);
  view.set([-0, Number.NaN, 5e-324, 0.1]);
  for (let padding = 0; padding < 8; padding++) {
    const value = { before: 'x'.repeat(padding), view, counts: Int32Array.of(1, -2, 3).subarray(1) };
    const { parts, reference } = runTask(splitAndHash(value));
    expect(reference.bytes).toBeLessThan(200);
    expect(deserialize(Buffer.concat(parts))).toEqual(value);
  }
});

it('names data by all of its content', () => {
  const numbers = new Float64Array(PART_BYTES / 4);
  const hashOf = (value) => runTask(splitAndHash(value)).reference.hash;
  expect(hashOf(numbers.slice())).toBe(hashOf(numbers));
  expect(hashOf(numbers.with(-1, 1))).not.toBe(hashOf(numbers));
});

it("keeps a user's mistake apart from a worker's fault", () => {
  const carried = (error) => failureOf(failureReason(error, 'host:1'));
  expect(carried(new InputError('Raise C.'))).toMatchObject({ name: 'InputError', message: 'Raise C.' });
  expect(carried(new RangeError('Too big'))).toMatchObject({
    name: 'Error',
    message: 'The worker host:1 failed: RangeError: Too big',
  });
});
