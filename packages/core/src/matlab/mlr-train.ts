import { toMatrix, toRows, transpose } from '@mlrank/linalg';
import { auc } from '@mlrank/loss-auc';
import { knn } from '@mlrank/loss-knn';
import { map } from '@mlrank/loss-map';
import { mrr } from '@mlrank/loss-mrr';
import { ndcgMlr } from '@mlrank/loss-ndcg';
import { precAtK } from '@mlrank/loss-precision';
import type { Loss } from '@mlrank/plugin';
import { checkChoice, checkInteger, InputError } from '@mlrank/validate';
import type { Diagnostics } from '../model/settings.js';
import { train } from '../train.js';
import { examplesOf, type MatlabData, type MatlabLabels, readLabels, readSlices } from './arguments.js';

/** d × d; d long if diagonal; a list of m matrices, each W(:,:,i), for several kernels; n × m if those are diagonal. */
export type MatlabMetric = number[] | number[][] | number[][][];

interface MlrResults {
  W: MatlabMetric;
  /** The slack at W. */
  Xi: number;
  D: Diagnostics & { warnings: readonly string[] };
}

/** Both `const [W, Xi, D] = …` and `const { W, Xi, D } = …` work. */
export type MlrTrainResult = [W: MlrResults['W'], Xi: number, D: MlrResults['D']] & MlrResults;

type LossArgument = string | Loss;
type Flag = 0 | 1 | boolean;

const LOSSES = { auc, knn, 'prec@k': precAtK, map, mrr, ndcg: ndcgMlr };

function lossOf(LOSS: LossArgument): Loss {
  if (typeof LOSS === 'object') return LOSS;
  return LOSSES[checkChoice('LOSS', String(LOSS).toLowerCase(), Object.keys(LOSSES) as (keyof typeof LOSSES)[])];
}

/** Robust MLR, as `rmlr_train`: `mlrTrain` with the weight λ of the row norms after B. */
export function rmlrTrain(
  X: MatlabData,
  Y: MatlabLabels,
  C = 1,
  LOSS: LossArgument = 'AUC',
  k = 3,
  REG = 1,
  Diagonal: Flag = 0,
  B = 0,
  lambda = 1,
): MlrTrainResult {
  const slices = readSlices(X, 'X');
  const count = slices[0].rows;
  const regularizer = checkInteger('REG', REG, { min: 0, max: 3 }) as 0 | 1 | 2 | 3;
  const diagonal = checkInteger('Diagonal', Number(Diagonal), { min: 0, max: 1 }) === 1;
  const asKernels = slices.length > 1 || regularizer === 3;
  if (asKernels && slices[0].columns !== count) {
    throw new InputError(`REG = 3 and several kernels need X to be n × n, but it is ${slices[0].columns} × ${count}.`);
  }
  const model = train(
    { ...examplesOf(slices, asKernels), ...readLabels(Y, 'Y', { queries: count, items: count, leaveOneOut: true }) },
    {
      C,
      loss: lossOf(LOSS),
      k,
      regularizer,
      diagonal,
      lambda: lambda === 0 ? undefined : lambda,
      batchSize: checkInteger('B', B, { min: 0 }) > 0 && B < count ? B : undefined,
      scale: 'none',
      shortlist: false,
    },
  );
  const exported = model.export().W;
  const W = diagonal && slices.length > 1 ? toRows(transpose(toMatrix(exported as number[][]))) : exported;
  const [Xi, D] = [model.diagnostics.xi, { ...model.diagnostics, warnings: model.warnings }];
  return Object.assign([W, Xi, D] as [MatlabMetric, number, MlrResults['D']], { W, Xi, D });
}

/** As `mlr_train`. Nothing is scaled, and the settings are obeyed even where they give W = 0. */
export function mlrTrain(
  X: MatlabData,
  Y: MatlabLabels,
  C = 1,
  LOSS: LossArgument = 'AUC',
  k = 3,
  REG = 1,
  Diagonal: Flag = 0,
  B = 0,
): MlrTrainResult {
  return rmlrTrain(X, Y, C, LOSS, k, REG, Diagonal, B, 0);
}
