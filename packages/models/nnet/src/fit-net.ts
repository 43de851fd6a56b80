import type { DataOptions, Label } from '@mlrank/formula';
import { responseMatrix, type TrainingData } from '@mlrank/formula/internal';
import { createRandom, type DenseMatrix, indexRange, selectColumns, toRows, toVector } from '@mlrank/linalg';
import { checkBoolean, checkInteger, checkNumber, InputError } from '@mlrank/validate';
import { Criterion, type Examples } from './criterion.js';
import { weightCount } from './network.js';
import type { Net } from './nnet-model.js';
import { OUTPUT_MODES, type OutputMode } from './output-layer.js';
import { checkTargets, type FittedRows, fittedRows } from './targets.js';
import { checkList, checkWeightCount, decayOfEach, TRAINING_OPTIONS, type TrainingOptions, train } from './train.js';

export interface NetOptions extends DataOptions, TrainingOptions {
  /** The number of hidden units. 0 needs `skip`. */
  size: number;
  /** Also connect the inputs to the outputs. */
  skip?: boolean;
  /** Linear outputs and squared error. By default the outputs are logistic, with squared error. */
  linout?: boolean;
  /** Logistic outputs and cross-entropy. */
  entropy?: boolean;
  /** Softmax outputs. Targets may be counts. */
  softmax?: boolean;
  /** Softmax outputs, where a target above 0 marks a possible class. */
  censored?: boolean;
  /** The starting weights. By default they are uniform within ±`rang`. */
  wts?: ArrayLike<number>;
  /** Default 0.7. */
  rang?: number;
  /** Default 0. */
  seed?: number;
  /** False keeps a weight at its starting value. */
  mask?: readonly boolean[];
}

const NAMED_MODES = OUTPUT_MODES.filter((mode) => mode !== 'logistic');
export const NET_OPTIONS = ['size', 'skip', ...NAMED_MODES, 'wts', 'rang', 'seed', 'mask', ...TRAINING_OPTIONS];

/** What a fit knows beyond the model. None of it is saved. */
export interface FitDetails extends FittedRows {
  /** Of `value`, by every weight. */
  readonly gradient: number[];
  /** Of `value`, if `hess` was set. */
  readonly hessian?: number[][];
}

export interface Task {
  output: OutputMode;
  targets: DenseMatrix;
  levels?: Label[];
  warnings: string[];
}

/** Chooses the outputs and targets. With `byLikelihood`, classes get entropy or softmax unless a mode is stated. */
export function chooseTask(
  { response, keptRows }: TrainingData,
  options: Omit<NetOptions, 'wts'>,
  byLikelihood: boolean,
): Task {
  const stated = NAMED_MODES.filter((mode) => checkBoolean(mode, options[mode] ?? false));
  if (stated.length > 1) throw new InputError(`${stated.join(' and ')} exclude each other. Set only one.`);
  const targets = responseMatrix(response);
  if (response.type === 'factor') {
    const { levels } = response;
    const output = stated[0] ?? (byLikelihood ? (levels.length === 2 ? 'entropy' : 'softmax') : 'logistic');
    const isSingle = byLikelihood && output === 'entropy' && levels.length === 2;
    const warnings = output === 'linout' ? ['With linout, class probabilities can fall outside 0 to 1.'] : [];
    return { output, targets: isSingle ? selectColumns(targets, [1]) : targets, levels, warnings };
  }
  const output: OutputMode = stated.at(0) ?? 'logistic';
  checkTargets(targets, output, keptRows, output === 'censored');
  const stray = output === 'logistic' ? targets.data.find((t) => t < 0 || t > 1) : undefined;
  return {
    output,
    targets,
    levels: output === 'softmax' || output === 'censored' ? response.names : undefined,
    warnings:
      stray === undefined ? [] : [`Logistic outputs lie between 0 and 1, but a target is ${stray}. Set linout.`],
  };
}

function startingWeights({ wts, rang = 0.7, seed = 0 }: NetOptions, count: number): Float64Array {
  checkNumber('rang', rang, { min: 0 });
  const random = createRandom(seed);
  if (wts !== undefined) return toVector(wts, 'wts', { length: count, each: 'weight' });
  return Float64Array.from({ length: count }, () => rang * (2 * random.uniform() - 1));
}

function freeWeights({ mask }: NetOptions, count: number): number[] {
  const all = Array.from(indexRange(0, count));
  if (mask === undefined) return all;
  const flags = checkList('mask', mask, count);
  return all.filter((i) => checkBoolean(`mask[${i}]`, flags[i]));
}

/** Whether the likelihood of all-or-nothing targets has come close to 1, which only unbounded weights reach. */
function isSeparated(output: OutputMode, targets: DenseMatrix, value: number): boolean {
  return output !== 'linout' && output !== 'logistic' && value < 1e-3 && targets.data.every(Number.isInteger);
}

/** Whether every column is constant, to within a share of its values. */
function isFlat({ columns, data }: DenseMatrix, tolerance: number): boolean {
  return data.every((value, at) => Math.abs(value - data[at % columns]) <= tolerance * Math.abs(value));
}

export function fitNet(
  output: OutputMode,
  examples: Examples,
  options: NetOptions,
): { net: Net; free: number[]; warnings: string[]; details(keptRows: number[]): FitDetails } {
  const { x, targets } = examples;
  const hidden = checkInteger('size', options.size, { min: 0 });
  const skip = checkBoolean('skip', options.skip ?? false);
  const hess = checkBoolean('hess', options.hess ?? false);
  if (hidden === 0 && !skip)
    throw new InputError('With size 0 nothing links the inputs to the outputs. Set skip, or raise size.');
  const network = { inputs: x.columns, hidden, outputs: targets.columns, skip, output };
  const count = weightCount(network);
  checkWeightCount(count, options);
  const free = freeWeights(options, count);
  const decay = decayOfEach(options, count);
  const criterion = new Criterion(network, examples);
  const { wts, summary, warnings } = train(criterion, startingWeights(options, count), free, decay, options);

  const outputs = criterion.outputs(wts);
  if (summary.iterations > 0 && isFlat(outputs, 1e-4) && !isFlat(targets, 1e-3)) {
    warnings.push(
      'The network gives nearly the same output for every row. Scale the inputs to about 1, or lower rang or decay.',
    );
  } else if (isSeparated(output, targets, summary.value)) {
    warnings.push('The network separates the classes perfectly, so its probabilities are overconfident. Add decay.');
  }
  function details(keptRows: number[]): FitDetails {
    const gradient = Array.from(criterion.gradient(wts), (slope, i) => slope + 2 * decay[i] * wts[i]);
    const rows = { ...fittedRows(keptRows, targets, outputs), gradient };
    if (!hess) return rows;
    const hessian = toRows(criterion.hessian(wts));
    for (const [i, row] of hessian.entries()) row[i] += 2 * decay[i];
    return { ...rows, hessian };
  }
  const net = { n: [x.columns, hidden, targets.columns] as const, skip, output, wts: Array.from(wts), ...summary };
  return { net, free, warnings, details };
}
