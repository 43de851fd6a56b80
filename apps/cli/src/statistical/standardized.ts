import type { DataOptions, ModelData, Predictor, Response } from '@mlrank/formula';
import {
  createPredictor,
  openPredictor,
  type PredictorState,
  readTrainingData,
  responseMatrix,
  savePredictor,
} from '@mlrank/formula/internal';
import { fitGlm, type Glm, loadGlm, type Output } from '@mlrank/glm';
import { fitGp, type Gp, loadGp } from '@mlrank/gp';
import { columnDots, columnMeans, type DenseMatrix, scaleColumns, shiftColumns, toMatrix } from '@mlrank/linalg';
import { fitMlp, loadMlp, type Mlp } from '@mlrank/mlp';
import { InputError, modelHeader, modelKind, openModelFile, type SavedFields } from '@mlrank/validate';

// mlp, glm and gp take plain numbers and scale nothing. This model wraps one in a formula and a scaling.

export type Inner = { kind: 'mlp'; model: Mlp } | { kind: 'glm'; model: Glm } | { kind: 'gp'; model: Gp };

/** A value is scaled to (value − center) / scale. */
interface Scaling {
  center: number[];
  scale: number[];
}

interface Parts {
  state: PredictorState;
  inner: Inner;
  inputScaling: Scaling;
  targetScaling: Scaling;
  training?: { error: number; iterations: number; status: string };
}

export interface Standardized extends Predictor, Parts {
  scaled(x: DenseMatrix): DenseMatrix;
  toJSON(): object;
}

export interface StandardizedOptions {
  scale?: 'zscore' | 'none';
  outputType?: Output;
  priorMean?: number;
  priorVariance?: number;
}

const KIND = 'standardized';
// A deviation this small beside the mean is rounding noise in a constant column.
const ROUNDING_NOISE = 1e-13;

const unscaled = (width: number): Scaling => ({ center: new Array(width).fill(0), scale: new Array(width).fill(1) });

function applyScaling(x: DenseMatrix, { center, scale }: Scaling): DenseMatrix {
  const centered = { ...x, data: x.data.slice() };
  shiftColumns(centered, Float64Array.from(center));
  return scaleColumns(
    centered,
    Float64Array.from(scale, (unit) => 1 / unit),
  );
}

function zScores(x: DenseMatrix): Scaling {
  const center = Array.from(columnMeans(x));
  const centered = applyScaling(x, { ...unscaled(x.columns), center });
  const deviations = Array.from(columnDots(centered, centered), (squares) => Math.sqrt(squares / x.rows));
  return { center, scale: deviations.map((unit, j) => (unit > ROUNDING_NOISE * Math.abs(center[j]) ? unit : 1)) };
}

function createStandardized(parts: Parts): Standardized {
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

/** Two classes get one logistic output, and more get softmax. */
function targetsFor(response: Response, stated: Output | undefined): { output: Output; targets: DenseMatrix } {
  if (response.type === 'numeric') return { output: stated ?? 'linear', targets: response.values };
  const { levels, indices } = response;
  if (levels.length < 2) throw new InputError('The response has only one class. Give rows of at least two.');
  if (stated === 'linear') {
    throw new InputError(
      'The response holds classes, but a linear output needs numbers. Fit another kind or output type.',
    );
  }
  const output = stated ?? (levels.length === 2 ? 'logistic' : 'softmax');
  if (output === 'softmax' || levels.length > 2) return { output, targets: responseMatrix(response) };
  return { output, targets: { rows: indices.length, columns: 1, data: Float64Array.from(indices) } };
}

export function fitStandardized(
  kind: Inner['kind'],
  data: ModelData,
  formulaOptions: DataOptions,
  { scale, outputType, priorMean, priorVariance, ...options }: StandardizedOptions & { nhidden: number },
): Standardized {
  const needs = { owner: kind, options: [], classes: outputType === 'softmax' };
  const { x, response, inputs, warnings } = readTrainingData(data, formulaOptions, needs);
  if (x.columns === 0) throw new InputError(`${kind} needs at least one input. Name one after the "~".`);
  if (priorMean !== undefined && priorVariance === undefined)
    throw new InputError('--prior-mean needs --prior-variance.');
  const { output, targets } = targetsFor(response, kind === 'gp' ? 'linear' : outputType);
  const inputScaling = scale === 'none' ? unscaled(x.columns) : zScores(x);
  const targetScaling = scale === 'none' || output !== 'linear' ? unscaled(targets.columns) : zScores(targets);
  const scaled = { rows: applyScaling(x, inputScaling), targets: applyScaling(targets, targetScaling) };
  const prior = priorVariance === undefined ? undefined : { mean: priorMean ?? 0, variance: priorVariance };
  const model =
    kind === 'gp'
      ? fitGp(scaled, { ...options, prior })
      : (kind === 'mlp' ? fitMlp : fitGlm)(scaled, { ...options, output });
  const levels = response.type === 'factor' ? response.levels : undefined;
  const state = { inputs, levels, warnings: [...warnings, ...model.warnings] };
  return createStandardized({
    state,
    inner: { kind, model } as Inner,
    inputScaling,
    targetScaling,
    training: model.training,
  });
}

function loadInner(saved: unknown): Inner {
  const kind = modelKind(saved);
  if (kind === 'mlp') return { kind, model: loadMlp(saved) };
  return kind === 'gp' ? { kind, model: loadGp(saved) } : { kind: 'glm', model: loadGlm(saved) };
}

const outputCount = (inner: Inner): number => (inner.kind === 'gp' ? 1 : inner.model.nout);

function openScaling(fields: SavedFields, width: number): Scaling {
  const scale = fields.numbers('scale', width);
  if (!scale.every((unit) => unit > 0)) fields.refuse('scale', 'a list of numbers above 0');
  return { center: fields.numbers('center', width), scale };
}

export function loadStandardized(saved: unknown): Standardized {
  const fields = openModelFile(saved, KIND, 1);
  const state = openPredictor(fields);
  const inner = loadInner(fields.object('model').raw);
  const [width, outputs] = [state.inputs.columns.length, outputCount(inner)];
  if (inner.model.nin !== width) fields.refuse('model', `a model of ${width} inputs`);
  const classes = Math.max(2, outputs);
  if (state.levels && state.levels.length !== classes) fields.refuse('levels', `a list of ${classes} labels`);
  const training = fields.has('training') ? fields.object('training') : undefined;
  return createStandardized({
    state,
    inner,
    inputScaling: openScaling(fields.object('inputScaling'), width),
    targetScaling: openScaling(fields.object('targetScaling'), outputs),
    training: training && {
      error: training.number('error'),
      iterations: training.count('iterations'),
      status: training.text('status'),
    },
  });
}

/** An mlp, glm or gp that the library saved: it reads columns by position, and scales nothing. */
export function loadBare(saved: unknown): Standardized {
  const inner = loadInner(saved);
  const width = inner.model.nin;
  const scalings = { inputScaling: unscaled(width), targetScaling: unscaled(outputCount(inner)) };
  return loadStandardized({ ...modelHeader(KIND, 1), inputs: { width }, warnings: [], ...scalings, model: saved });
}
