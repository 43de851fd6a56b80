import { indexRange } from '@mlrank/linalg';
import type { Relevance } from '@mlrank/relevance';
import { solveCuttingPlane } from './cutting-plane/solve-cutting-plane.js';
import { principalRows, zeroFactor } from './factor.js';
import { solveFactored } from './factored/solve-factored.js';
import { Fit, type SolveOptions } from './fit.js';
import type { Tally } from './pass/passes.js';
import { createPenalty, isQuadratic } from './penalty.js';
import type { Candidate, Factor, Problem, Status } from './problem.js';
import { findShortlists } from './shortlists.js';
import { solveStochastic } from './stochastic/solve-stochastic.js';
import { Interrupted, type Task } from './task.js';

export interface Solution extends Candidate, Tally {
  status: Status;
  /** Whether `objective` and `xi` were measured on a sample of the queries. */
  estimated: boolean;
  lowerBound: number | null;
  /** F at each pass. */
  objectives: number[];
  /** ξ at W = 0. */
  xiAtZero: number;
  /** The mean Δ of the perfect rankings: 0 for every built-in loss. */
  perfectLoss: number;
}

// Rounds whose shortlists will be replaced need only a rough solution.
const EARLY_ROUND_SLACK = 5;
// Rows this weak change W by less than rounding does.
const NEGLIGIBLE = 1e-14;
// A bound is lowered by this share, so that rounding cannot lift it past an optimum that it touches.
const ROUNDING = 1e-10;

/** F at W = 0, or Infinity where the scale of W is held or has no effect, so that W cannot shrink away. */
function zeroObjective(problem: Problem, xiAtZero: number): number {
  const { regularizer, widths, diagonal, C } = problem;
  if (regularizer.prior || problem.cosine) return Infinity;
  try {
    return createPenalty(regularizer)(zeroFactor(widths, diagonal)) + C * xiAtZero;
  } catch {
    // A barrier such as −log det W is not finite at 0.
    return Infinity;
  }
}

/** Solves the problem for one relevance, and returns ξ at W = 0. */
function* solveRound(fit: Fit, relevance: Relevance, warm: Factor | undefined, slack: number): Task<number> {
  const { problem, options } = fit;
  const { features, regularizer, C } = problem;
  if (options.batchSize) return yield* solveStochastic(fit, relevance, options.batchSize, warm);
  const passes = fit.openPasses({ features: features.gather(indexRange(0, features.rows)), relevance });
  try {
    const { worst, perfect } = passes.extremes();
    fit.perfectLoss = perfect;
    if (C === 0 && zeroObjective(problem, worst) === 0 && isQuadratic(regularizer)) {
      fit.offer({ factor: zeroFactor(problem.widths, problem.diagonal), objective: 0, xi: worst }, true);
      fit.lowerBound = 0;
    } else if (options.method === 'cutting-plane') {
      yield* solveCuttingPlane(fit, passes, Math.min(0, perfect), warm);
    } else {
      const provable = isQuadratic(regularizer) && !problem.cosine && perfect > -1e-12;
      yield* solveFactored(fit, passes, { zeroObjective: zeroObjective(problem, worst), provable, warm, slack });
    }
    return worst;
  } finally {
    passes.close();
  }
}

/** Minimises F. If it is interrupted after its first pass, it returns the best point so far. */
export function* solve(problem: Problem, options: SolveOptions): Task<Solution> {
  const fit = new Fit(problem, options);
  const { features, widths, diagonal } = problem;
  let status: Status = 'converged';
  let xiAtZero = Number.NaN;
  let warm = options.start;
  try {
    for (let round = 0; round < fit.rounds; round++) {
      const relevance = options.shortlist
        ? yield* findShortlists(problem, features.gather(indexRange(0, features.rows)), options.shortlist, warm)
        : problem.relevance;
      fit.span = [round / fit.rounds, (round + 1) / fit.rounds];
      [fit.exact, fit.lowerBound] = [false, null];
      xiAtZero = yield* solveRound(fit, relevance, warm, round + 1 < fit.rounds ? EARLY_ROUND_SLACK : 1);
      const best = fit.best as Candidate;
      const atZero = zeroObjective(problem, xiAtZero);
      // A W that gains less than the tolerance over W = 0 has only shrunk toward it, and its direction means nothing.
      if (best.objective >= atZero - fit.tolerance) {
        fit.best = { factor: zeroFactor(widths, diagonal), objective: atZero, xi: xiAtZero };
        status = 'zero-metric';
      } else if (fit.outOfPasses) status = 'pass-limit';
      if (status !== 'converged') break;
      warm = best.factor;
    }
  } catch (error) {
    if (!(error instanceof Interrupted && fit.best)) throw error;
    status = 'stopped';
  }
  const { factor, objective, xi } = fit.best as Candidate;
  return {
    factor: problem.regularizer.prior ? factor : principalRows(factor, NEGLIGIBLE),
    objective,
    xi,
    status,
    estimated: !fit.exact,
    lowerBound: fit.lowerBound === null ? null : fit.lowerBound - ROUNDING * Math.abs(fit.lowerBound),
    objectives: fit.objectives,
    xiAtZero,
    perfectLoss: fit.perfectLoss,
    ...fit.tally,
  };
}
