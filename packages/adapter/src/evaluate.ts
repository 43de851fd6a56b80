import type { EvaluateOptions, Evaluation } from '@mlrank/core';
import {
  type DetailedEvaluation,
  EVALUATE_OPTIONS,
  type Rankable,
  readExamples,
  readRankable,
  summarizeData,
} from '@mlrank/core/internal';
import { compareRankings, type Placed, pointsFor, readCutoffs } from '@mlrank/evaluation/internal';
import type { RowSource } from '@mlrank/linalg';
import { checkOptionNames } from '@mlrank/validate';
import { type Adapter, contentsOf, reportOffsets } from './model/adapter.js';
import type { OffsetCounts } from './model/placing.js';
import { findOffsets, gatherAll, movedSource, vectorsFor } from './model/sources.js';

/** The baseline is plain cosine, and `dimensionality` is the length of the vectors. */
export interface AdapterEvaluation extends Evaluation {
  documents: OffsetCounts;
}

function placed(...sides: RowSource[]): Placed {
  const [corpus, queries] = sides.map((source) => pointsFor(gatherAll(source), 'cosine'));
  return { corpus, queries };
}

/** `evaluateAdapter`, for options whose names are checked. `choose` may name the only queries to score. */
export function evaluateAdapterInDetail(
  adapter: Adapter,
  options: EvaluateOptions,
  choose?: (data: Rankable) => Int32Array | undefined,
): AdapterEvaluation & DetailedEvaluation {
  const contents = contentsOf(adapter);
  const { placing, settings } = contents;
  const ks = readCutoffs(options.k ?? settings.k);
  const data = readRankable({ ...options, corpus: options.corpus }, (examples, owner) => ({
    source: vectorsFor(contents, readExamples(examples, owner), examples.featureNames, `the ${owner}`),
    warnings: [],
  }));
  const { corpus, queries = corpus } = data;
  const slots = findOffsets(placing, corpus, options.corpus.ids);
  const moved = [
    movedSource(placing, placing.documents, corpus, slots),
    movedSource(placing, placing.queries, queries),
  ];
  const { learned, baseline, comparison, perQuery } = compareRankings(
    { learned: () => placed(...moved), baseline: () => placed(corpus, queries) },
    { ...data, ks, only: choose?.(data) },
  );
  const { warnings, ...documents } = reportOffsets(placing, slots, options.corpus.ids);
  return {
    ...learned,
    dimensionality: adapter.outputs,
    baseline: { ...baseline, dimensionality: adapter.inputs },
    comparison,
    perQuery,
    documents,
    data: summarizeData(options, data, adapter.inputs),
    warnings: [...data.warnings, ...warnings],
  };
}

/** Ranks the corpus for each query with the adapter and by plain cosine, and measures and compares both. */
export function evaluateAdapter(adapter: Adapter, options: EvaluateOptions): AdapterEvaluation {
  checkOptionNames('evaluateAdapter', options, EVALUATE_OPTIONS);
  const { perQuery: _perQuery, data: _data, ...evaluation } = evaluateAdapterInDetail(adapter, options);
  return evaluation;
}
