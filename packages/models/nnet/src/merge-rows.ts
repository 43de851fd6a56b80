import { addScaled, rowOf, selectRows, zeros } from '@mlrank/linalg';
import type { Examples } from './criterion.js';

/**
 * Merges equal rows by adding their weights, which leaves the loss as it was. With `poolTargets`, rows need only
 * have equal inputs, and their weighted counts are added.
 */
export function mergeRows({ x, targets, weights, offset }: Examples, poolTargets: boolean): Examples {
  const compared = [x, ...(offset ? [offset] : []), ...(poolTargets ? [] : [targets])];
  const groups = new Map<string, number>();
  const firstRows: number[] = [];
  const groupOf = Array.from(weights, (_, i) => {
    const key = compared.map((matrix) => rowOf(matrix, i).join()).join();
    const group = groups.get(key) ?? firstRows.push(i) - 1;
    groups.set(key, group);
    return group;
  });
  const merged = {
    x: selectRows(x, firstRows),
    targets: poolTargets ? zeros(firstRows.length, targets.columns) : selectRows(targets, firstRows),
    weights: new Float64Array(firstRows.length).fill(poolTargets ? 1 : 0),
    offset: offset && selectRows(offset, firstRows),
  };
  for (const [i, group] of groupOf.entries()) {
    if (poolTargets) addScaled(rowOf(merged.targets, group), weights[i], rowOf(targets, i));
    else merged.weights[group] += weights[i];
  }
  return merged;
}
