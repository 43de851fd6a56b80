import { backend } from './backend/choice.js';
import { overlap, typeOf } from './backend/layout.js';
import { addScaledInLoop, dotInLoop } from './loops.js';

// From this length, the native back end saves more time than a call to it takes.
const LONG = 512;

/** The loops also take what a back end refuses, such as a second vector that is longer than the first. */
function suitBackend(a: Float64Array, b: Float64Array): boolean {
  return a.length >= LONG && a.length === b.length && typeOf(a) === 'Float64Array' && typeOf(b) === 'Float64Array';
}

export function dot(a: Float64Array, b: Float64Array): number {
  return suitBackend(a, b) ? backend().dot(a, b) : dotInLoop(a, b);
}

/** target += factor · source */
export function addScaled(target: Float64Array, factor: number, source: Float64Array): void {
  if (suitBackend(target, source) && !overlap(target, target.length, source, source.length)) {
    backend().addScaled(target, factor, source);
  } else {
    addScaledInLoop(target, factor, source);
  }
}

/** target *= factor */
export function scaleInPlace(target: Float64Array, factor: number): void {
  for (let i = 0; i < target.length; i++) target[i] *= factor;
}

/** start, start + 1, …, end − 1 */
export function indexRange(start: number, end: number): Int32Array {
  const indices = new Int32Array(end - start);
  for (let i = 0; i < indices.length; i++) indices[i] = start + i;
  return indices;
}
