import { meanOf } from '@mlrank/evaluation/internal';
import { Interrupted, type Task } from '@mlrank/solver';
import type { Rankable } from '../data.js';
import { isPrecomputed, type Metric, plainMetric } from '../model/metric.js';
import type { Settings } from '../model/settings.js';
import { sampleBelow, scoreMetric, subset } from '../scoring.js';
import type { FeatureMap } from './feature-map.js';
import { type Controls, type Fitted, fitPlan } from './fit.js';
import { canSearchShortlists } from './limits.js';
import type { ProblemOptions } from './options.js';
import { type Plan, withSettings } from './plan.js';

const PROBE_QUERIES = 256;
const PROBE_ITEMS = 8192;
// A metric may rank its training rows this much worse than no metric before it counts as having collapsed.
const PROBE_NOISE = 0.005;
// Under a stated C, only a metric that keeps this share of the slack of W = 0 is worth probing.
const DOUBTFUL_SLACK = 0.9;

/** The power of ten by which C must grow for features this small to act like z-scored ones. */
export function unitOfC(totalVariance: number): number {
  return 10 ** Math.min(20, Math.max(0, Math.round(Math.log10(10 / totalVariance))));
}

/** Settings to try in turn. Shortlists cure the top-k losses, whose optimum on full lists is often W = 0 at any C. */
function ladder(data: Rankable, map: FeatureMap, plan: Plan, stated: ProblemOptions): Plan[] {
  const unit = plan.settings.temperature === null ? unitOfC(map.totalVariance) : 1;
  const rungs: [C: number, shortlist: Settings['shortlist']][] = [
    [100 * unit, null],
    [1000 * unit, [10, 100]],
    [1000 * unit, [3, 30]],
    [1e4 * unit, [1, 10]],
  ];
  const shortlistIsOpen = stated.shortlist === undefined && canSearchShortlists(data, map.features.columns);
  const plans = rungs.map(([C, shortlist]) =>
    withSettings(plan, { C: stated.C ?? C, shortlist: shortlistIsOpen ? shortlist : plan.settings.shortlist }),
  );
  const keys = [plan, ...plans].map(({ settings }) => JSON.stringify(settings));
  return [plan, ...plans].filter((_, at) => keys.indexOf(keys[at]) === at);
}

/** MAP on a sample of the training queries. */
function* probe(metric: Metric, data: Rankable): Task<number> {
  const { relevance, queries } = data;
  const everyQuery = queries && sampleBelow(queries.rows, queries.rows, 0);
  const sampled = relevance.kind === 'labels' && relevance.items > PROBE_ITEMS;
  const ranked = sampled ? subset(data, sampleBelow(relevance.items, PROBE_ITEMS, 0), everyQuery) : data;
  const scores = yield* scoreMetric(metric, ranked, [1], sampleBelow(ranked.relevance.queries, PROBE_QUERIES, 0));
  return meanOf(scores.map) || 0;
}

function describeChange(from: Settings, to: Settings, reason: string): string {
  const changes = [
    to.C !== from.C && `raised C to ${to.C}`,
    to.shortlist !== from.shortlist &&
      `turned on shortlists of ${to.shortlist?.[0]} relevant and ${to.shortlist?.[1]} irrelevant items`,
  ];
  return `C = ${from.C}${from.shortlist ? '' : ' on full lists'} gave ${reason}, so training ${changes.filter(Boolean).join(' and ')}. State C and the shortlist to override this.`;
}

/**
 * Solves the stated problem. If its optimum is W = 0, or an unstated C leaves so little of W that it ranks worse
 * than no metric, tries larger C and shortlists, as far as they were left open.
 */
export function* fitUsefully(
  data: Rankable,
  map: FeatureMap,
  plan: Plan,
  stated: ProblemOptions,
  controls: Controls,
): Task<{ fitted: Fitted; warnings: string[] }> {
  const plans = ladder(data, map, plan, stated);
  const tried: { fitted: Fitted; quality: number }[] = [];
  let baseline: number | undefined;
  try {
    for (const rung of plans) {
      const giveUpEarly = stated.C === undefined && rung !== plans.at(-1);
      const fitted = yield* fitPlan(data, map, rung, { ...controls, giveUpEarly });
      const { status, xi, xiAtZero } = fitted.solution;
      const attempt = { fitted, quality: status === 'zero-metric' ? -1 : Infinity };
      tried.push(attempt);
      if (status === 'zero-metric') continue;
      const doubtful = stated.C === undefined || (xi > DOUBTFUL_SLACK * xiAtZero && rung.settings.temperature === null);
      if (!doubtful || status !== 'converged' || isPrecomputed(map.inputs)) break;
      baseline ??= yield* probe(plainMetric(map.inputs.scaling, plan.settings.similarity), data);
      attempt.quality = yield* probe(fitted.metric, data);
      if (stated.C !== undefined || attempt.quality >= baseline - PROBE_NOISE) break;
    }
  } catch (error) {
    if (!(error instanceof Interrupted && tried.some(({ quality }) => quality >= 0))) throw error;
    for (const { fitted } of tried) fitted.solution.status = 'stopped';
  }
  const { fitted, quality } = tried.reduce((best, next) => (next.quality > best.quality ? next : best));
  const warnings: string[] = [];
  if (fitted.plan !== plan) {
    const reason = tried[0].quality < 0 ? 'a zero metric' : 'a metric so shrunk that it ranked worse than none';
    warnings.push(describeChange(plan.settings, fitted.plan.settings, reason));
  }
  if (baseline !== undefined && quality >= 0 && quality < baseline - PROBE_NOISE) {
    warnings.push(
      `This metric ranks its own training rows worse than no metric does (MAP ${quality.toFixed(3)} against ` +
        `${baseline.toFixed(3)}). Raise C, or let tune choose.`,
    );
  }
  return { fitted, warnings };
}
