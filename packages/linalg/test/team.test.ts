import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { createRandom } from '../src/index.js';
import { backend, Job, runTask, startThreads, Team } from '../src/kernels.js';

const random = createRandom(3);

function openTeam(threads) {
  const team = new Team(threads);
  onTestFinished(() => team.close());
  startThreads(threads);
  return team;
}

// Small integers make every sum exact, in any order.
const integers = (rows, columns) => ({
  rows,
  columns,
  data: Float32Array.from({ length: rows * columns }, () => random.integer(7) - 3),
});
const fractions = (rows, columns) => ({
  rows,
  columns,
  data: Float32Array.from({ length: rows * columns }, random.normal),
});
const isSame = (a, b) => a.length === b.length && a.every((value, at) => value === b[at]);

function productOn(team, a, b, options) {
  const into = team.matrix('into', Float32Array, 421, 403);
  runTask(team.product(team.copy('a', Float32Array, a), team.copy('b', Float32Array, b), into, options));
  return into.data;
}

describe('a team', () => {
  it.each([{}, { transposeA: true }, { transposeB: true }])(
    'multiplies in tiles as in one piece, with %o',
    (options) => {
      const a = options.transposeA ? integers(300, 421) : integers(421, 300);
      const b = options.transposeB ? integers(403, 300) : integers(300, 403);
      const whole = integers(421, 403);
      backend().product(a, b, whole, options);
      expect(isSame(productOn(openTeam(2), a, b, options), whole.data)).toBe(true);
    },
  );

  it('gives the same bits when another thread takes tiles', async () => {
    const [a, b] = [fractions(421, 300), fractions(300, 403)];
    const ownTiles = vi.spyOn(backend(), 'product');
    onTestFinished(() => ownTiles.mockRestore());
    const alone = productOn(openTeam(1), a, b);
    const tiles = ownTiles.mock.calls.length;
    const team = openTeam(2);
    await vi.waitFor(
      () => {
        ownTiles.mockClear();
        const shared = productOn(team, a, b);
        expect(ownTiles.mock.calls.length).toBeLessThan(tiles);
        expect(isSame(shared, alone)).toBe(true);
      },
      { timeout: 60_000 },
    );
  });

  it('adds rows in strips as in one piece', () => {
    const team = openTeam(2);
    const source = team.copy('source', Float32Array, integers(50, 400));
    const [from, to] = ['from', 'to'].map((name) => team.array(name, Int32Array, 20_000));
    const weights = team.copy('weights', Float32Array, integers(1, 20_000)).data;
    for (const at of from.keys()) [from[at], to[at]] = [random.integer(50), random.integer(30)];
    const whole = integers(30, 400);
    const into = team.copy('into', Float32Array, whole);
    backend().addRows(source, from, weights, whole, to);
    runTask(team.addRows(source, from, weights, into, to));
    expect(isSame(into.data, whole.data)).toBe(true);
  });
});

it('a job does again the parts on which a helper fails', async () => {
  const source = `exports.open = () => ({
    *compute({ failures }) { Atomics.add(failures, 0, 1); throw new Error('broken'); },
    close() {},
  });`;
  const local = {
    *compute(_, part) {
      yield;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
      return part * part;
    },
    close() {},
  };
  const job = new Job(local, 2, () => ({ source }));
  onTestFinished(() => job.close());
  startThreads(2);
  const failures = new Int32Array(new SharedArrayBuffer(4));
  let answers = [];
  await vi.waitFor(
    () => {
      answers = runTask(job.run({ failures }, 6));
      expect(failures[0]).toBe(1);
    },
    { timeout: 60_000 },
  );
  expect(answers).toEqual([0, 1, 4, 9, 16, 25]);
});
