/** A repeatable stream in [0, 1) for the checks: the Park–Miller generator, as this package has no dependencies. */
export function sampleNumbers(seed: number): () => number {
  const modulus = 2 ** 31 - 1;
  let state = ((Math.abs(Math.trunc(seed)) + 123_456_789) % (modulus - 1)) + 1;
  return () => {
    state = (state * 48271) % modulus;
    return state / modulus;
  };
}

export interface CheckOptions {
  /** How many random cases to try. */
  cases?: number;
  seed?: number;
}
