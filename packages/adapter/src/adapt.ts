import { inOrderOf } from '@mlrank/columns';
import type { RankingData } from '@mlrank/core';
import {
  asRankingData,
  checkDataFields,
  type Rankable,
  readColumnNames,
  readExamples,
  readRankable,
} from '@mlrank/core/internal';
import { runTask, runTaskAsync, startThreads, type Task } from '@mlrank/linalg/kernels';
import { createJudge, indexById, nothingToRank, rankableQueries } from '@mlrank/relevance';
import { checkOptionNames, InputError } from '@mlrank/validate';
import { type Choice, chooseBlend, contributionsOf } from './blend/choose.js';
import { type HeldOut, holdOut } from './blend/held-out.js';
import { type Adapter, createAdapter } from './model/adapter.js';
import { openContents, saveContents } from './model/adapter-file.js';
import type { AdapterSettings, Summary } from './model/summary.js';
import { bothSides, type Form, QUERIES_ONLY, weightsOf } from './moves/moves.js';
import { unsupervisedMoves } from './moves/unsupervised.js';
import { finish } from './training/finish.js';
import { type Course, type Fold, fitFold, splitQueries } from './training/fold.js';
import { shortlist } from './training/lists.js';
import { ADAPT_OPTIONS, type AdaptOptions, readOptions } from './training/options.js';
import { openProblem } from './training/problem.js';
import { compare, scoreHeldOut } from './training/validate.js';
import { NO_IDS, warningsOn } from './training/verdict.js';
import { chooseWorkingSet } from './training/working-set.js';

// A query's shortlist grows with its answers, since they push one another down the list.
const SHORTLIST = { least: 26, perAnswer: 4, most: 150 };
// From this many multiply-adds in one map of every row, threads pay for the time that they take to start.
const MANY_PRODUCTS = 1e8;

function readJudged(given: RankingData): { data: Rankable; rankable: Int32Array } {
  checkDataFields(given, ADAPT_OPTIONS);
  let names: string[] | null = null;
  const data = readRankable(given, (examples, owner) => {
    const source = readExamples(examples, owner);
    if (owner !== 'queries') names = readColumnNames(examples, source.columns).featureNames;
    return { source: inOrderOf(names, source, examples.featureNames, 'the queries'), warnings: [] };
  });
  if (data.precomputed > 0 || data.relevance.kind === 'labels') {
    throw new InputError(
      'An adapter learns from vectors and judgments of which documents answer which query. For class labels or kernels, use tune.',
    );
  }
  const { queries: rankable } = rankableQueries(data.relevance, createJudge(data.relevance));
  if (rankable.length === 0) throw nothingToRank(data.relevance);
  if (rankable.length === 1)
    throw new InputError('Only one query has anything to rank, so none can be held out. Judge at least 20.');
  return { data, rankable };
}

/** Chooses a blend of the form, and scores it and its alternatives on the held-out queries. */
function* validate(
  { problem, engine }: Course,
  folds: readonly Fold[],
  form: Form,
  settings: AdapterSettings,
  dimensions: number | undefined,
): Task<{ choice: Choice } & Pick<Summary, 'validation' | 'moves'>> {
  function* contest(entered: Form): Task<{ heldOut: HeldOut[]; choice: Choice; scores: number[] }> {
    const heldOut: HeldOut[] = [];
    for (const fold of folds) heldOut.push(yield* holdOut(problem, fold, entered, engine));
    const choice = yield* chooseBlend(heldOut, entered, settings);
    const scores = yield* scoreHeldOut(problem, folds, { form: entered, ...choice }, settings);
    return { heldOut, choice, scores };
  }
  const { heldOut, choice, scores: whole } = yield* contest(form);
  const byGroup = choice.byGroup.map(() => weightsOf(form, 'plain'));
  const baseline = yield* scoreHeldOut(problem, folds, { form, byGroup }, settings);
  const scores = dimensions ? yield* scoreHeldOut(problem, folds, { form, ...choice, dimensions }, settings) : whole;
  const isUnseen = folds.flatMap((fold) => fold.isUnseen);
  const [unseen, unseenBaseline] = [scores, baseline].map((all) => all.filter((_, at) => isUnseen[at]));
  const atFullLength = compare(whole, baseline);
  const validation = {
    ...compare(scores, baseline),
    unseen: unseen.length > 0 ? compare(unseen, unseenBaseline) : null,
    keepIndex: form.keepsIndex ? null : compare((yield* contest(QUERIES_ONLY)).scores, baseline),
    fullLength: dimensions ? atFullLength : null,
  };
  return { choice, validation, moves: contributionsOf(heldOut, form, choice, settings, atFullLength.gain) };
}

function* adapting(stated: RankingData, options: AdaptOptions): Task<Adapter> {
  const { data, rankable } = readJudged(stated);
  const given = asRankingData(stated);
  const { corpus } = data;
  const { ids } = given.corpus;
  const { settings, engine } = readOptions(options, { columns: corpus.columns, hasIds: ids !== undefined });
  if (settings.offsets) indexById({ ids, count: corpus.rows }, 'corpus', 'Offsets');
  const { featureNames, idColumn } = readColumnNames(given.corpus, corpus.columns);
  if ((corpus.rows + rankable.length) * corpus.columns ** 2 > MANY_PRODUCTS) startThreads(engine.threads);

  const rows = chooseWorkingSet(data, rankable, { ...settings, ...engine });
  const problem = yield* openProblem(given, data, rows);
  const parts = splitQueries(data, rows, settings.seed);
  const form = settings.keepIndex ? QUERIES_ONLY : bothSides(settings.offsets);
  const unsupervised = unsupervisedMoves(problem);
  const perFit = form.names.filter((name) => !unsupervised[name]).length;
  let fitted = 0;
  function onMove(): void {
    const stage = fitted++ < perFit * parts.length ? 'validating' : 'training';
    options.onProgress?.({ stage, fraction: fitted / (perFit * (parts.length + 1) + 1) });
  }
  const { relevance, documents, queries } = problem;
  const answers = relevance.relevant.values.length / relevance.queries;
  const length = Math.min(SHORTLIST.most, Math.round(SHORTLIST.least + SHORTLIST.perAnswer * answers));
  const lists = yield* shortlist(
    relevance,
    documents.rows,
    queries.rows,
    length + Math.max(0, settings.k - 10),
    engine,
  );
  const course: Course = { problem, lists, unsupervised, engine, onMove };

  const folds: Fold[] = [];
  for (const index of parts.keys()) folds.push(yield* fitFold(course, form.names, parts, index));
  const dimensions =
    settings.dimensions !== null && settings.dimensions < corpus.columns ? settings.dimensions : undefined;
  const { choice, ...found } = yield* validate(course, folds, form, settings, dimensions);
  const placing = yield* finish(course, folds, form, choice, dimensions, { corpus, ids, rows: rows.documents });
  options.onProgress?.({ stage: 'training', fraction: 1 });

  const summary = { settings, ...found, trainingQueries: rows.queries.length };
  const warnings = [...data.warnings, ...warningsOn(summary, choice, form)];
  if (!ids && !settings.keepIndex && options.offsets !== false) warnings.push(NO_IDS);
  if (rows.queries.length < rankable.length)
    warnings.push(
      `To bound memory, training used a random ${rows.queries.length} of the ${rankable.length} judged queries.`,
    );
  // The file rounds its numbers. Going through it makes this adapter the same as the one that is opened later.
  return createAdapter(openContents(saveContents({ ...summary, featureNames, idColumn, placing })), warnings);
}

/**
 * Learns how to move queries and documents so that their cosines rank the judged documents first. It fits several
 * moves, and blends them on held-out queries. The adapter's `validation` says what that gained.
 */
export function adapt(data: RankingData, options: AdaptOptions = {}): Adapter {
  checkOptionNames('adapt', options, ADAPT_OPTIONS);
  return runTask(adapting(data, options));
}

/** `adapt`, in slices that leave the event loop free. It gives the same adapter, or rejects if the signal aborts. */
export async function adaptAsync(
  data: RankingData,
  options: AdaptOptions & { signal?: AbortSignal } = {},
): Promise<Adapter> {
  checkOptionNames('adaptAsync', options, [...ADAPT_OPTIONS, 'signal']);
  return runTaskAsync(adapting(data, options), options.signal);
}
