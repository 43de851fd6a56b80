import { createRandom, type DenseMatrix, type Random } from '@mlrank/linalg';
import type { Relevance } from '@mlrank/relevance';
import type { OpenRunner } from './pass/job.js';
import { Passes, type Tally } from './pass/passes.js';
import type { Candidate, Factor, Problem, Progress } from './problem.js';

export interface Shortlist {
  relevant: number;
  irrelevant: number;
}

export interface SolveOptions {
  method: 'factored' | 'cutting-plane';
  /** The accuracy wanted in F, as a share of C. */
  epsilon: number;
  maxPasses: number;
  seed: number;
  /** Queries in each step of stochastic training. */
  batchSize?: number;
  epochs?: number;
  shortlist?: Shortlist;
  /** How many times the shortlists are found. */
  rounds?: number;
  start?: Factor;
  /** The caller has another plan, so a large problem may report a zero metric on the evidence of a sample. */
  giveUpEarly?: boolean;
  runner: OpenRunner;
  onProgress?: (progress: Progress) => void;
}

/** What one call of `solve` has found so far, shared by its steps. */
export class Fit {
  readonly random: Random;
  readonly tally: Tally = { passes: 0, oracleCalls: 0, oracleSeconds: 0 };
  /** F at each pass. */
  readonly objectives: number[] = [];
  /** The best point of the problem now being solved, or a stand-in from an earlier stage. */
  best?: Candidate;
  /** Whether `best` has its true F, rather than one measured on a sample or on earlier shortlists. */
  exact = false;
  lowerBound: number | null = null;
  perfectLoss = 0;
  /** The part of the progress bar that the current stage fills. */
  span: [from: number, to: number] = [0, 1];
  private fraction = 0;

  constructor(
    readonly problem: Problem,
    readonly options: SolveOptions,
  ) {
    this.random = createRandom(options.seed);
  }

  /** The fall in F that is too small to matter. */
  get tolerance(): number {
    return this.options.epsilon * this.problem.C;
  }

  /** How many times the problem is solved: once for each search for shortlists. */
  get rounds(): number {
    return this.options.shortlist ? (this.options.rounds ?? 3) : 1;
  }

  get outOfPasses(): boolean {
    return this.tally.passes >= this.options.maxPasses;
  }

  openPasses(
    rows: { features: DenseMatrix; relevance: Relevance; singlePrecision?: boolean },
    runner = this.options.runner,
  ): Passes {
    return new Passes(this.problem, rows, runner, this.tally);
  }

  /** Keeps a point if it is the best so far. An exact F always replaces an estimate. */
  offer(candidate: Candidate, exact: boolean): void {
    if (this.exact && !(exact && candidate.objective < (this.best as Candidate).objective)) return;
    if (!Number.isFinite(candidate.objective)) return;
    [this.best, this.exact] = [candidate, exact];
  }

  /** Records a pass, and reports progress through the current stage. */
  report(objective: number, stageFraction: number): void {
    if (Number.isFinite(objective)) this.objectives.push(objective);
    const [from, to] = this.span;
    this.fraction = Math.max(this.fraction, from + (to - from) * Math.min(1, stageFraction || 0));
    this.options.onProgress?.({
      pass: this.tally.passes,
      objective: this.best?.objective ?? objective,
      lowerBound: this.lowerBound,
      fraction: this.fraction,
    });
  }
}
