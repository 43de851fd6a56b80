// A network's weights, arranged for array programs: the clipped features first, and then all the ramps.
import { addScaled, type DenseMatrix, getBlock, rowOf, selectRows } from '@mlrank/linalg';
import { type Network, rampMean } from '@mlrank/network/model';

/** inputs·weights + bias */
export interface Layer {
  weights: DenseMatrix;
  bias: Float64Array;
}

export interface NetworkLayers {
  /** Each is clip((x[feature] − low) / (high − low), 0, 1). */
  ramps: { feature: number; low: number; high: number }[];
  /** Each gives skip(inputs) + relu(hidden(inputs))·output, at length 1. */
  members: { hidden: Layer; skip: Layer; output: DenseMatrix }[];
  /** What each member's output is then multiplied by. */
  gain: number;
}

export function layersOf({ inputs, members, gain }: Network): NetworkLayers {
  const clippedRows: number[] = [];
  const ramps: (NetworkLayers['ramps'][number] & { row: number; mean: number })[] = [];
  let row = 0;
  for (const [feature, knots] of inputs.knots.entries()) {
    clippedRows.push(row++);
    for (let at = 1; at < knots.length; at++)
      ramps.push({ feature, low: knots[at - 1], high: knots[at], row: row++, mean: rampMean(at, knots.length) });
  }
  return {
    ramps,
    gain: gain / Math.sqrt(members.length),
    members: members.map((member) => {
      const [first, output] = [member.first, member.second] as DenseMatrix[];
      const weights = selectRows(first, [...clippedRows, ...ramps.map((ramp) => ramp.row)]);
      // The last input is the constant 1.
      const bias = rowOf(first, first.rows - 1).slice();
      for (const ramp of ramps) addScaled(bias, -ramp.mean, rowOf(first, ramp.row));
      const layer = (start: number, count: number): Layer => ({
        weights: getBlock(weights, 0, start, weights.rows, count),
        bias: bias.subarray(start, start + count),
      });
      return { hidden: layer(0, output.rows), skip: layer(output.rows, output.columns), output };
    }),
  };
}
