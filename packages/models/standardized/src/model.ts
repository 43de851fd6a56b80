import type { Predictor } from '@mlrank/formula';
import { createPredictor, type PredictorState, savePredictor } from '@mlrank/formula/internal';
import type { Glm } from '@mlrank/glm';
import type { Gp } from '@mlrank/gp';
import { type DenseMatrix, toMatrix } from '@mlrank/linalg';
import type { Mlp } from '@mlrank/mlp';
import { modelHeader } from '@mlrank/validate';
import { applyScaling, type Scaling } from './scaling.js';

// mlp, glm and gp take plain numbers and scale nothing. This model wraps one in a formula and a scaling.

export type Inner = { kind: 'mlp'; model: Mlp } | { kind: 'glm'; model: Glm } | { kind: 'gp'; model: Gp };

interface Parts {
  state: PredictorState;
  inner: Inner;
  inputScaling: Scaling;
  targetScaling: Scaling;
  training?: { error: number; iterations: number; status: string };
}

/** A glm, mlp or gp that reads a table through its formula, and predicts in the table's units. */
export interface StandardizedModel extends Predictor {
  toJSON(): object;
}

export interface Standardized extends StandardizedModel, Parts {
  scaled(x: DenseMatrix): DenseMatrix;
}

export const KIND = 'standardized';

export function createStandardized(parts: Parts): Standardized {
  const { state, inner, inputScaling, targetScaling, training } = parts;
  const scaled = (x: DenseMatrix): DenseMatrix => applyScaling(x, inputScaling);
  const predictor = createPredictor(state, (x) => {
    const outputs = inner.model.predict(scaled(x)).map((row) => [row].flat());
    return toMatrix(
      outputs.map((row) => row.map((value, j) => targetScaling.center[j] + value * targetScaling.scale[j])),
    );
  });
  const saved = { inputScaling, targetScaling, training, model: inner.model };
  return {
    ...predictor,
    ...parts,
    scaled,
    toJSON: () => ({ ...modelHeader(KIND, 1), ...savePredictor(state), ...saved }),
  };
}
