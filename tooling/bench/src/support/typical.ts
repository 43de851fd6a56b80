const MOST_RUNS = 9;
const ENOUGH_MILLISECONDS = 10_000;

/** The result with the median time, of an odd number of runs: nine, or fewer once ten seconds have gone by. */
export function typical<T extends { seconds: number }>(run: () => T): T {
  const deadline = performance.now() + ENOUGH_MILLISECONDS;
  const results = [run()];
  while (results.length < MOST_RUNS && performance.now() < deadline) results.push(run(), run());
  return results.sort((a, b) => a.seconds - b.seconds)[results.length >> 1];
}
