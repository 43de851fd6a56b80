import type { DenseMatrix } from '@mlrank/linalg';
import type { Loss } from '@mlrank/plugin';
import type { Relevance } from '@mlrank/relevance';
import type { Task } from '../task.js';

// A pass is a sum over chunks of queries. Everything here is plain data, so a chunk can run anywhere.

/** What stays the same from pass to pass. */
export interface PassData {
  /** The items, followed by the queries unless the relevance is leave-one-out. */
  features: DenseMatrix;
  relevance: Relevance;
  k: number;
  /** τ if scores are τ·cosine, else null. */
  temperature: number | null;
  /** Few items are judged for each query, so pairs are scored one by one rather than by a matrix product. */
  sparse: boolean;
  /** Project with 32-bit products. */
  singlePrecision: boolean;
}

export interface PassRequest {
  /** L, or the one row of its diagonal. */
  factor: DenseMatrix;
  diagonal: boolean;
  /** Besides ξ: nothing, ∂ξ/∂L, or the G of the plane ξ(V) ≥ b − ⟨G, V⟩ that touches ξ here. */
  output: 'value' | 'gradient' | 'plane';
  queries: Int32Array;
  /** The number of equal chunks into which the queries are cut. It does not depend on who computes them. */
  chunks: number;
}

/** Σ hinge and Σ Δ over a chunk's queries, followed by the elements of the summed output. */
export type ChunkSums = Float64Array;

export interface PassRunner {
  /** The sums of every chunk, in order. */
  run(request: PassRequest): Task<ChunkSums[]>;
  close(): void;
}

/** Where chunks are computed: on this thread, on several, or on other machines. */
export type OpenRunner = (data: PassData, loss: Loss) => PassRunner;
