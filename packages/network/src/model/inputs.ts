// From features to the inputs of a network.
import type { Floats } from '@mlrank/linalg/kernels';

/**
 * A feature gives its softly clipped z-score, so that a wild cell or a heavy tail does little harm. One with knots also
 * gives a ramp between each two of them, from which a network can make steps as a tree does (Gorishniy et al., 2022).
 */
export interface InputLayer {
  center: number[];
  scale: number[];
  /** For each feature, none or several, ascending. */
  knots: number[][];
}

export const CLIP = 3;

/** About the mean of a ramp, from 1, since the knots are quantiles. It is subtracted. */
export const rampMean = (ramp: number, knots: number): number => 1 - (ramp - 0.5) / (knots - 1);

/** The feature from which each input comes. The last input is the constant 1, and is not listed. */
export const ownersOf = ({ knots }: InputLayer): Int32Array =>
  Int32Array.from(knots.flatMap((own, feature) => new Array(Math.max(1, own.length)).fill(feature)));

export function writeInputs(
  { center, scale, knots }: InputLayer,
  features: ArrayLike<number>,
  into: Floats,
  start: number,
): void {
  let at = start;
  for (let j = 0; j < center.length; j++) {
    const [value, own] = [features[j], knots[j]];
    const z = Math.max(-1e100, Math.min(1e100, (value - center[j]) / scale[j]));
    into[at++] = z / Math.sqrt(1 + (z * z) / (CLIP * CLIP));
    for (let ramp = 1; ramp < own.length; ramp++) {
      const share = (value - own[ramp - 1]) / (own[ramp] - own[ramp - 1]);
      into[at++] = Math.max(0, Math.min(1, share)) - rampMean(ramp, own.length);
    }
  }
  into[at] = 1;
}
