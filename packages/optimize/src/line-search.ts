import { dot } from '@mlrank/linalg';
import { checkNumber, InputError } from '@mlrank/validate';
import { type Asking, along, type Trial, valueAt } from './descent.js';

interface Probe {
  readonly step: number;
  readonly value: number;
}

type Prober = (step: number) => Asking<Probe>;

/** Three rising steps, of which the middle one has the least value. */
type Bracket = [low: Probe, best: Probe, high: Probe];

const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;
const GOLDEN_SHARE = 2 - GOLDEN_RATIO;
// Near a minimum f is flat to rounding over this share of the step.
const RESOLUTION = Math.sqrt(Number.EPSILON);
const MOST_REFINEMENTS = 100;

export function checkLineTol(lineTol: unknown): number {
  return checkNumber('lineTol', lineTol, { above: 0 });
}

export function unit(vector: Float64Array): Float64Array {
  // Dividing by the largest element first keeps the squares in range.
  const largest = vector.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const scaled = vector.map((value) => value / largest);
  const length = Math.sqrt(dot(scaled, scaled));
  return scaled.map((value) => value / length);
}

/** Grows or shrinks from steps 0 and 1. Gives undefined if no step above `shortest` goes downhill. */
function* bracket(probe: Prober, origin: Probe, shortest: number): Asking<Bracket | undefined> {
  let best = yield* probe(1);
  while (!(best.value < origin.value)) {
    if (best.step <= shortest) return undefined;
    const high = best;
    best = yield* probe(high.step * GOLDEN_SHARE);
    if (best.value < origin.value) return [origin, best, high];
  }
  for (let low = origin; ; ) {
    const high = yield* probe(best.step + GOLDEN_RATIO * (best.step - low.step));
    if (high.value >= best.value) return [low, best, high];
    [low, best] = [best, high];
  }
}

/** The move from `best` to the vertex of the parabola through three probes; not finite if there is none. */
function toVertex(best: Probe, second: Probe, third: Probe): number {
  const [a, b] = [second.step - best.step, third.step - best.step];
  const [riseA, riseB] = [second.value - best.value, third.value - best.value];
  return (a * a * riseB - b * b * riseA) / (2 * (a * riseB - b * riseA));
}

/** Brent's method: parabolic steps while they keep shrinking, golden sections otherwise. */
function* refine(probe: Prober, [left, middle, right]: Bracket, lineTol: number): Asking<Probe> {
  let [low, high] = [left.step, right.step];
  let [best, second, third] = left.value < right.value ? [middle, left, right] : [middle, right, left];
  let lastMove = high - low;
  let earlierMove = lastMove;
  for (let round = 0; round < MOST_REFINEMENTS; round++) {
    // Relative below 1, so that a short step is still found well.
    const tolerance = Math.max((lineTol / 2) * Math.min(best.step, 1), RESOLUTION * best.step);
    const widerSide = high - best.step > best.step - low ? high - best.step : low - best.step;
    if (Math.abs(widerSide) <= 2 * tolerance) break;

    let move = toVertex(best, second, third);
    if (Math.abs(move) < Math.abs(earlierMove) / 2 && best.step + move > low && best.step + move < high) {
      earlierMove = lastMove;
      const room = Math.min(best.step + move - low, high - best.step - move);
      if (room < 2 * tolerance) move = Math.sign(widerSide) * tolerance;
    } else {
      earlierMove = widerSide;
      move = GOLDEN_SHARE * widerSide;
    }
    lastMove = move;
    if (Math.abs(move) < tolerance) move = Math.sign(move || widerSide) * tolerance;

    const trial = yield* probe(best.step + move);
    const improved = trial.value < best.value;
    const edge = improved ? best.step : trial.step;
    if (improved === move > 0) low = edge;
    else high = edge;
    if (improved) [best, second, third] = [trial, best, second];
    else if (trial.value <= second.value) [second, third] = [trial, second];
    else if (trial.value <= third.value) third = trial;
  }
  return best;
}

/**
 * The lowest point along a downhill direction, or undefined if rounding hides any fall. NaN counts as too high.
 * `valueAtOne` saves an evaluation if f(x + direction) is known.
 */
export function* searchLine(
  from: Trial,
  direction: Float64Array,
  lineTol: number,
  valueAtOne?: number,
): Asking<Trial | undefined> {
  function* probe(step: number): Asking<Probe> {
    const value = step === 1 && valueAtOne !== undefined ? valueAtOne : yield* valueAt(along(from.x, step, direction));
    if (value === -Infinity || step === Infinity) {
      throw new InputError('The function falls without end along a line, so it has no minimum. Check its sign.');
    }
    return { step, value: Number.isNaN(value) ? Infinity : value };
  }
  // A step below this changes no coordinate by more than rounding.
  const shortest = direction.reduce(
    (least, slope, i) => Math.min(least, (Number.EPSILON * (Math.abs(from.x[i]) + Number.EPSILON)) / Math.abs(slope)),
    1,
  );
  const found = yield* bracket(probe, { step: 0, value: from.value }, shortest);
  if (!found) return undefined;
  const { step, value } = yield* refine(probe, found, lineTol);
  return { x: along(from.x, step, direction), value };
}
