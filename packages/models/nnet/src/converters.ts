import { type MatrixLike, toMatrix, toVector, transpose } from '@mlrank/linalg';
import { checkOptionNames, InputError } from '@mlrank/validate';
import { checkNode } from './layered.js';

export interface LayeredWeights {
  node: number[];
  wts: number[];
}

/** From neuralnet's `nn$weights[[1]]`: a matrix for each layer, with a column for each unit and the bias on top. */
export function fromNeuralnet(weights: readonly MatrixLike[]): LayeredWeights {
  if (!Array.isArray(weights) || weights.length === 0) {
    throw new InputError('weights must be a list with one matrix for each layer, as in nn$weights[[1]].');
  }
  const layers = weights.map((layer, k) => toMatrix(layer, `weights[${k}]`));
  const node = [layers[0].rows - 1, ...layers.map((layer) => layer.columns)];
  for (const [k, layer] of layers.entries()) {
    if (layer.rows === node[k] + 1) continue;
    throw new InputError(
      `weights[${k}] has ${layer.rows} rows, but needs ${node[k] + 1}: the bias, ` +
        'then one for each unit of the layer before.',
    );
  }
  checkNode(node);
  return { node, wts: layers.flatMap((layer) => Array.from(transpose(layer).data)) };
}

/**
 * From R's RSNNS: `weightMatrix(model)`, whose element (i, j) leads from unit i to unit j, and
 * `extractNetInfo(model)$unitDefinitions$unitBias`. Both cover every unit, the inputs first.
 */
export function fromRsnns(model: {
  node: readonly number[];
  weightMatrix: MatrixLike;
  unitBias: ArrayLike<number>;
}): LayeredWeights {
  checkOptionNames('fromRsnns', model, ['node', 'weightMatrix', 'unitBias']);
  const { node } = model;
  checkNode(node);
  const layerOf = node.flatMap((size, layer) => new Array<number>(size).fill(layer));
  const units = layerOf.length;
  const matrix = toMatrix(model.weightMatrix, 'weightMatrix');
  if (matrix.rows !== units || matrix.columns !== units) {
    throw new InputError(`weightMatrix is ${matrix.rows} × ${matrix.columns}, but node makes ${units} units in all.`);
  }
  const bias = toVector(model.unitBias, 'unitBias', { length: units, each: 'unit' });
  const wts: number[] = [];
  for (let to = 0; to < units; to++) {
    if (layerOf[to] > 0) wts.push(bias[to]);
    for (let from = 0; from < units; from++) {
      const weight = matrix.data[from * units + to];
      if (layerOf[from] === layerOf[to] - 1) wts.push(weight);
      else if (weight !== 0) {
        throw new InputError(
          `weightMatrix[${from}][${to}] is ${weight}, but does not lead from one layer to the next. ` +
            'Check node, and that rows are sources and columns are targets.',
        );
      }
    }
  }
  return { node: [...node], wts };
}
