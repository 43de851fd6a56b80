import { checkInteger, InputError } from '@mlrank/validate';
import { XSadd } from 'ml-xsadd';

export interface Random {
  /** Uniform in (0, 1). */
  uniform(): number;
  normal(): number;
  /** Uniform over 0 … count − 1. */
  integer(count: number): number;
  /** Shuffles in place, and returns its argument. */
  shuffle<T extends { length: number; [index: number]: unknown }>(items: T): T;
  /** Four numbers from which `createRandom` continues exactly here. */
  state(): number[];
}

/** A generator that starts from a seed, or from a saved state. */
export function createRandom(seed: number | readonly number[]): Random {
  const source = new XSadd(Array.isArray(seed) ? 0 : checkInteger('seed', seed, { min: 0, max: 2 ** 32 - 1 }));
  // ml-xsadd keeps all of its state in this one field.
  const { state } = source as unknown as { state: Uint32Array };
  if (Array.isArray(seed)) {
    if (seed.length !== 4 || !seed.every((word) => word === word >>> 0) || !seed.some(Boolean)) {
      throw new InputError('A saved random state must be the four whole numbers that state() returned.');
    }
    state.set(seed);
  }
  const uniform = (): number => (source.getUint32() + 0.5) / 2 ** 32;
  const integer = (count: number): number => Math.floor(uniform() * count);
  return {
    uniform,
    integer,
    normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()),
    shuffle(items) {
      for (let i = items.length - 1; i > 0; i--) {
        const j = integer(i + 1);
        const item = items[i];
        items[i] = items[j];
        items[j] = item;
      }
      return items;
    },
    state: () => Array.from(state),
  };
}
