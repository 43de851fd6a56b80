import { indexRange, type Random } from '@mlrank/linalg';
import type { Task } from '@mlrank/linalg/kernels';
import { hasClasses } from '@mlrank/relevance';
import { MANY_PAIRS } from '../fit.js';
import { type Batch, subBatch, withQueries } from '../metric/batch.js';
import type { DescentSetup } from '../metric/descent-setup.js';
import { Objective, using } from '../metric/objective.js';
import { descend, type Iterate, isNearZero, withoutFadedRows } from './descend.js';

const LEAST_SAMPLE = 128;
const SAMPLE_GROWTH = 4;
const PASSES_PER_SAMPLE = 9;
// With fewer rows of a class than this, a pool's loss is too unlike that of the whole.
const LEAST_CLASS_IN_POOL = 5;
// After a sample, rows that carry less than this share of the strongest row's variance are dropped.
const FADED = 3e-3;
// From this many pairs, proving a zero metric on all of them takes too long.
const COSTLY_PAIRS = 1e7;

/** For each sample, smallest first, how many times fewer pairs it has than the whole. */
export function sampleRatios({ queries, pairs }: Batch): number[] {
  const ratios: number[] = [];
  for (let ratio = SAMPLE_GROWTH; pairs >= MANY_PAIRS && queries.length / ratio >= LEAST_SAMPLE; ratio *= SAMPLE_GROWTH)
    ratios.unshift(ratio);
  return ratios;
}

/**
 * Labelled rows are dealt into pools that rank only their own members. Every row still takes part, so the optimum is
 * far nearer that of the whole than with a sample of the queries, which is what other problems get.
 */
function drawSample(whole: Batch, ratio: number, random: Random): Batch[] {
  const { relevance, queries } = whole;
  if (
    !hasClasses(relevance) ||
    !relevance.leaveOneOut ||
    relevance.items < LEAST_CLASS_IN_POOL * ratio * relevance.labelCount
  )
    return [
      withQueries(
        whole,
        random
          .shuffle(queries.slice())
          .slice(0, queries.length / ratio)
          .sort(),
      ),
    ];
  const classes = relevance.itemLabels.values;
  const order = random.shuffle(indexRange(0, relevance.items)).sort((a, b) => classes[a] - classes[b]);
  return Array.from({ length: ratio }, (_, pool) => {
    const members = new Int32Array(Math.ceil((order.length - pool) / ratio)).map(
      (_row, at) => order[pool + at * ratio],
    );
    return subBatch(whole, members, members);
  }).filter((pool) => pool.pairs > 0);
}

/** Descends on growing samples. Returns where to begin on the whole, or nothing if the fit gives up on a zero metric. */
export function* descendOnSamples(setup: DescentSetup, whole: Batch): Task<Iterate | undefined> {
  const { fit, whitenings, freeRank } = setup;
  const { zeroObjective, span } = fit;
  let iterate: Iterate = { factor: setup.initial, steps: fit.steps };
  for (const ratio of sampleRatios(whole)) {
    // At least one pass is kept for the whole.
    const mostPasses = Math.min(PASSES_PER_SAMPLE, fit.passesLeft - 1);
    const sample = drawSample(whole, ratio, fit.random);
    if (mostPasses < 1 || sample.length === 0) continue;
    fit.span = [span[0], span[0] + (span[1] - span[0]) / Math.sqrt(ratio)];
    const options = { firstDecrease: 0.1 * fit.problem.C, looseness: 2, mostPasses, isSample: true };
    const { best, onward, passes } = yield* using(new Objective(fit, sample, fit.roughPrecision), (objective) =>
      descend(setup, objective, iterate, options),
    );
    if (fit.options.giveUpEarly && whole.pairs > COSTLY_PAIRS && best.objective >= zeroObjective - fit.tolerance)
      return undefined;
    iterate = { ...iterate, factor: onward ?? best.factor, isFromSample: true, isSettled: passes <= 2 };
    if (freeRank && best.objective < zeroObjective && !isNearZero(best.objective, zeroObjective))
      iterate = { ...iterate, ...withoutFadedRows(iterate, whitenings, FADED) };
  }
  fit.span = span;
  return iterate;
}
