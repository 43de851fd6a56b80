import { type DenseMatrix, dot, identity, rowOf } from '@mlrank/linalg';
import type { LineSearchOptions } from './conjgrad.js';
import { type Asking, along, descent, negated, type Point, type Step, type Trial, valueAt } from './descent.js';
import { checkLineTol, searchLine } from './line-search.js';
import type { Minimizer } from './minimizer.js';

const SUFFICIENT_FALL = 1e-4;

function times(matrix: DenseMatrix, vector: Float64Array): Float64Array {
  return vector.map((_, i) => dot(rowOf(matrix, i), vector));
}

/** B += ((1 + vᵀBv / s·v)·ssᵀ − s(Bv)ᵀ − (Bv)sᵀ) / s·v, unless s and v are all but orthogonal. */
function updateInverse(inverse: DenseMatrix, s: Float64Array, v: Float64Array): void {
  const sv = dot(s, v);
  if (!(sv * sv > Number.EPSILON * dot(v, v) * dot(s, s))) return;
  const bv = times(inverse, v);
  const stretch = 1 + dot(v, bv) / sv;
  for (let i = 0; i < s.length; i++) {
    const row = rowOf(inverse, i);
    const byS = (stretch * s[i] - bv[i]) / sv;
    const byBv = s[i] / sv;
    for (let j = 0; j < s.length; j++) row[j] += byS * s[j] - byBv * bv[j];
  }
}

/** The whole step if it falls far enough, or else the lowest point along it. An uphill step is reversed. */
function* follow(here: Point, proposed: Float64Array, lineTol: number): Asking<Trial | undefined> {
  const slope = dot(here.gradient, proposed);
  if (!(Math.abs(slope) > 0)) return undefined;
  const step = slope > 0 ? negated(proposed) : proposed;
  const x = along(here.x, 1, step);
  const value = yield* valueAt(x);
  if (Number.isFinite(value) && value < here.value - SUFFICIENT_FALL * Math.abs(slope)) return { x, value };
  return yield* searchLine(here, step, lineTol, value);
}

function bfgsStep(size: number, lineTol: number): Step {
  let inverse = identity(size);
  let last: Point | undefined;
  return function* (here) {
    const previous = last;
    last = here;
    if (previous) {
      updateInverse(inverse, along(here.x, -1, previous.x), along(here.gradient, -1, previous.gradient));
      const next = yield* follow(here, negated(times(inverse, here.gradient)), lineTol);
      if (next) return next;
      inverse = identity(size);
    }
    return yield* follow(here, negated(here.gradient), lineTol);
  };
}

/** BFGS: steps along −Bg, where B estimates the inverse Hessian. B takes size² numbers, and is reset if it fails. */
export function quasinew(options: LineSearchOptions = {}): Minimizer {
  const lineTol = checkLineTol(options.lineTol ?? 1e-2);
  return descent('quasinew', options, ['lineTol'], (size) => bfgsStep(size, lineTol));
}
