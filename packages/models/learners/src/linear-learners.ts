import { openProjection, type Projection, principalComponents, project } from '@mlrank/formula/internal';
import { addScaled, type DenseMatrix, dot, multiply, rowOf, scaleInPlace, symmetricEigen } from '@mlrank/linalg';
import { InputError, type SavedFields } from '@mlrank/validate';
import { type Learner, stockLearner } from './learner.js';
import { mixScores, regressOnWhite, whiten } from './whiten.js';

/** Each output is a score of the projection plus its intercept. */
interface Affine extends Projection {
  intercepts: number[];
}

// Of the total variance. A direction that is constant within each class then separates them, and nothing is infinite.
const LEAST_WITHIN_VARIANCE = 1e-10;

function openAffine(fields: SavedFields, width: number): Affine {
  const projection = openProjection(fields, width);
  return { ...projection, intercepts: fields.numbers('intercepts', projection.loadings.length) };
}

function applyAffine(affine: Affine, x: DenseMatrix): DenseMatrix {
  const scores = project(affine, x);
  return { ...scores, data: scores.data.map((score, at) => score + affine.intercepts[at % scores.columns]) };
}

/** Least squares with an intercept. Constant and collinear columns add nothing. */
export const linearLearner: Learner = stockLearner({
  name: 'linear',
  fit(x, targets, isClasses): Affine {
    if (isClasses) throw new InputError('The linear learner needs a numeric response. For classes use lda or tree.');
    const white = whiten(principalComponents(x));
    const { intercept, coefficients } = regressOnWhite(project(white, x), targets.data);
    return { ...mixScores(white, coefficients), intercepts: [intercept] };
  },
  open: openAffine,
  outputs: applyAffine,
});

/** Class k scores μₖᵀΣ⁻¹z − ½μₖᵀΣ⁻¹μₖ, with Σ pooled over the classes. Its prior is its share of the rows. */
function fitLda(x: DenseMatrix, indicators: DenseMatrix, isClasses: boolean): Affine & { priors: number[] } {
  if (!isClasses) throw new InputError('The lda learner needs classes. For a numeric response use linear or tree.');
  const white = whiten(principalComponents(x));
  const z = project(white, x);
  const counts = new Array<number>(indicators.columns).fill(0);
  for (let at = 0; at < indicators.data.length; at++) counts[at % counts.length] += indicators.data[at];
  const means = multiply(indicators, z, { transposeA: true });
  for (const [k, count] of counts.entries()) scaleInPlace(rowOf(means, k), 1 / Math.max(count, 1));

  addScaled(z.data, -1, multiply(indicators, means).data);
  const within = multiply(z, z, { transposeA: true });
  scaleInPlace(within.data, 1 / Math.max(1, x.rows - counts.filter(Boolean).length));
  const { values, vectors } = symmetricEigen(within);
  const along = multiply(means, vectors, { transposeB: true });
  const scaled = along.data.map((mean, at) => mean / Math.max(values[at % values.length], LEAST_WITHIN_VARIANCE));
  const slopes = multiply({ ...along, data: scaled }, vectors);
  return {
    ...mixScores(white, slopes),
    intercepts: counts.map((_, k) => -dot(rowOf(slopes, k), rowOf(means, k)) / 2),
    priors: counts.map((count) => count / x.rows),
  };
}

/** Linear discriminant analysis. */
export const ldaLearner: Learner = stockLearner({
  name: 'lda',
  fit: fitLda,
  open(fields, width) {
    const affine = openAffine(fields, width);
    return { ...affine, priors: fields.numbers('priors', affine.intercepts.length) };
  },
  outputs(lda, x) {
    const posteriors = applyAffine(lda, x);
    for (let i = 0; i < x.rows; i++) {
      const logs = rowOf(posteriors, i).map((score, k) => score + Math.log(lda.priors[k]));
      const largest = Math.max(...logs);
      const odds = logs.map((value) => Math.exp(value - largest));
      scaleInPlace(odds, 1 / odds.reduce((sum, value) => sum + value, 0));
      rowOf(posteriors, i).set(odds);
    }
    return posteriors;
  },
});
