import { addScaled, dot } from '@mlrank/linalg';
import { addRows, blank, blockOf, type FloatMatrix, type Task } from '@mlrank/linalg/kernels';
import { lbfgs, type Request } from '@mlrank/optimize';
import { type Engine, openPass, type Shortlisted } from '../training/lists.js';
import { Span } from './span.js';
import { tiersOf } from './tiers.js';

/** Parameters V that move rows of [documents; queries]: from row `first` by features·V, or each of `rows` by its own. */
export type Parameters = { prior: number; keepsIndex?: boolean } & (
  | { features: FloatMatrix; first: number }
  | { rows: Int32Array }
);

const TEMPERATURE = 8;
// The prior has less say among many queries, so their optimum lies farther off.
const [FEW_PASSES, MORE_PASSES, MANY_QUERIES] = [8, 14, 5000];
// The fall in the mean hinge that the first step aims for.
const FIRST_DECREASE = 0.2;

/**
 * Lowers Σ hinge + prior/2·‖V‖² from V = 0. The hinge is summed over queries, so the prior fades as judgments grow.
 * The search is on √prior·V, in which the prior's curvature is 1.
 */
export function* learn(
  start: FloatMatrix,
  lists: Shortlisted,
  parameters: Parameters,
  engine: Engine,
): Task<FloatMatrix> {
  const tiers = tiersOf(lists).map(({ relevance, share }) => ({
    pass: openPass(relevance, TEMPERATURE, parameters.keepsIndex ?? false, engine),
    share,
  }));
  try {
    const { team } = tiers[0].pass;
    const passes = lists.queries < MANY_QUERIES ? FEW_PASSES : MORE_PASSES;
    const unit = parameters.prior ** -0.5;
    const features = 'features' in parameters ? team.copy('features', Float32Array, parameters.features) : undefined;
    const height = 'rows' in parameters ? parameters.rows.length : parameters.features.columns;
    const V = team.matrix('parameters', Float32Array, height, start.columns);
    const vectors = team.matrix('vectors', Float32Array, start.rows, start.columns);
    const movedPart = (matrix: FloatMatrix): FloatMatrix =>
      blockOf(matrix, 'first' in parameters ? parameters.first : 0, features?.rows ?? 0);

    const span = new Span(team.matrix('gradients', Float32Array, passes, V.data.length));

    function* move(x: Float64Array): Task<void> {
      span.write(x, unit, V.data);
      if ('rows' in parameters) {
        vectors.data.set(start.data);
        return addRows(vectors, 1, V, undefined, parameters.rows);
      }
      yield* team.product(features as FloatMatrix, V, movedPart(vectors));
      addRows(movedPart(vectors), 1, movedPart(start));
    }

    function* writeGradient(slopes: FloatMatrix, weight: number): Task<void> {
      const into = { ...V, data: span.next.fill(0) };
      if ('rows' in parameters) return addRows(into, weight, slopes, parameters.rows);
      yield* team.product(features as FloatMatrix, movedPart(slopes), V, { transposeA: true });
      addRows(into, weight, V);
    }

    let best: { value: number; x: Float64Array } = { value: Infinity, x: new Float64Array(passes) };
    const minimizer = lbfgs({ tolF: 0, firstDecrease: FIRST_DECREASE * lists.queries })(best.x);
    let step = minimizer.next();
    for (let done = 0; !step.done; done++) {
      const { x, gradient } = step.value as Required<Request>;
      const isLast = done === passes;
      if (done === 0) vectors.data.set(start.data);
      else yield* move(x);
      let value = dot(x, x) / 2;
      let slopes: FloatMatrix | undefined;
      const lead = tiers[0].share * tiers[0].pass.queries;
      for (const { pass, share } of tiers) {
        const result = yield* pass.run(vectors, isLast ? 'risk' : 'gradient');
        value += share * pass.queries * result.risk;
        if (slopes) addRows(slopes, (share * pass.queries) / lead, result.gradient as FloatMatrix);
        slopes ??= result.gradient;
      }
      if (value < best.value) best = { value, x };
      if (!slopes) break;
      yield* writeGradient(slopes, lead * unit);
      gradient.set(span.extend());
      addScaled(gradient, 1, x);
      step = minimizer.next(value);
    }
    const fitted = blank(height, start.columns);
    span.write(best.x, unit, fitted.data);
    return fitted;
  } finally {
    for (const { pass } of tiers) pass.close();
  }
}
