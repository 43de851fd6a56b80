import { type MatrixLike, toRows } from '@mlrank/linalg';
import { checkInteger, checkOptionNames, type ModelHeader, modelHeader, openModelFile } from '@mlrank/validate';
import { Network, type NetworkOptions, readSavedNetwork, type SavedNetwork } from './network.js';

/** a = x·w1 + b1, where w1 is nin × nout. */
export interface GlmLayers {
  w1: number[][];
  b1: number[];
}

export interface GlmOptions extends NetworkOptions<GlmLayers> {
  /** The numbers of inputs and outputs. */
  nin: number;
  nout: number;
}

export interface SavedGlm extends ModelHeader<'glm'>, SavedNetwork {}

/** A generalised linear model. It never changes: training and `withWeights` give a new one. */
export class Glm extends Network {
  constructor(options: GlmOptions) {
    super([checkInteger('nin', options.nin, { min: 1 }), checkInteger('nout', options.nout, { min: 1 })], options);
  }

  /** The outputs y, and their activations a. */
  forward(rows: MatrixLike): { y: number[][]; a: number[][] } {
    const { y, a } = this.run(rows);
    return { y: toRows(y), a: toRows(a) };
  }

  unpack(): GlmLayers {
    const [w1, b1] = this.layers[0].unpack(this.packed);
    return { w1, b1 };
  }

  withWeights(weights: ArrayLike<number> | GlmLayers): Glm {
    return new Glm({ ...this.saved(), weights });
  }

  toJSON(): SavedGlm {
    return { ...modelHeader('glm', 1), ...this.saved() };
  }
}

/** An untrained model, with the given weights or with draws from N(0, 1 / (nin + 1)). */
export function createGlm(options: GlmOptions): Glm {
  checkOptionNames('createGlm', options, ['nin', 'nout', 'output', 'prior', 'beta', 'weights', 'seed']);
  return new Glm(options);
}

/** Opens what `toJSON` gave, as JSON text or as the object. */
export function loadGlm(saved: unknown): Glm {
  const fields = openModelFile(saved, 'glm', 1);
  const [nin, nout] = [fields.count('nin'), fields.count('nout')];
  return new Glm({ nin, nout, ...readSavedNetwork(fields, (nin + 1) * nout) });
}
