// The moves that an adapter can make, and how a blend adds them up.
import { type Shift, sumShifts } from '../model/shift.js';

export interface Move {
  queries?: Shift;
  documents?: Shift;
}

/** From the smallest moves to the largest. An adapter stops at the level beyond which the evidence is too weak. */
export const LEVELS = ['none', 'whitening', 'maps', 'offsets'] as const;
export type Level = (typeof LEVELS)[number];

/** What users are told. Several moves may serve one purpose. */
export const PURPOSES = {
  whitening: 'Plays down what all the vectors have in common',
  'shared-map': 'One linear map for queries and documents',
  'query-map': 'A linear map that turns queries towards their answers',
  memory: 'Moves a query as similar judged queries had to move',
  'learned-offsets': 'Moves each document up for its own queries, and down for others',
  popularity: 'Favours the documents that answer many queries',
  'query-offsets': 'Moves each judged document towards its own queries',
} as const;
export type Purpose = keyof typeof PURPOSES;

interface MoveFacts {
  purpose: Purpose;
  level: Level;
  /** Its weight in plain cosine, and in a typical blend. */
  plain: number;
  usual: number;
}

export const MOVES = {
  // These two put back the means that centring took out.
  queryMean: { purpose: 'whitening', level: 'whitening', plain: 1, usual: 0 },
  documentMean: { purpose: 'whitening', level: 'whitening', plain: 1, usual: 0 },
  whitening: { purpose: 'whitening', level: 'whitening', plain: 0, usual: 0.5 },
  queryWhitening: { purpose: 'whitening', level: 'whitening', plain: 0, usual: 0.5 },
  sharedMap: { purpose: 'shared-map', level: 'maps', plain: 0, usual: 0.5 },
  queryMap: { purpose: 'query-map', level: 'maps', plain: 0, usual: 0.5 },
  memory: { purpose: 'memory', level: 'maps', plain: 0, usual: 0.5 },
  learnedOffsets: { purpose: 'learned-offsets', level: 'offsets', plain: 0, usual: 0.5 },
  popularity: { purpose: 'popularity', level: 'offsets', plain: 0, usual: 0.5 },
  ownOffsets: { purpose: 'query-offsets', level: 'offsets', plain: 0, usual: 0.5 },
  ridgeOffsets: { purpose: 'query-offsets', level: 'offsets', plain: 0, usual: 0.5 },
} as const satisfies Record<string, MoveFacts>;

export type MoveName = keyof typeof MOVES;
export type Moves = Partial<Record<MoveName, Move>>;

/** The moves that are on offer. */
export interface Form {
  names: readonly MoveName[];
  keepsIndex: boolean;
}

export const QUERIES_ONLY: Form = { names: ['queryMean', 'queryWhitening', 'queryMap', 'memory'], keepsIndex: true };

export function bothSides(withOffsets: boolean): Form {
  const names = (Object.keys(MOVES) as MoveName[]).filter(
    (name) => name !== 'queryWhitening' && (withOffsets || MOVES[name].level !== 'offsets'),
  );
  return { names, keepsIndex: false };
}

/** A weight for each name of a form. */
export type Weights = Float64Array;

export const weightsOf = ({ names }: Form, kind: 'plain' | 'usual'): Weights =>
  Float64Array.from(names, (name) => MOVES[name][kind]);

/** x + Σ weight·move(x), for each side. Where the index is kept, the documents only get their mean back. */
export function blend(moves: Moves, { names, keepsIndex }: Form, weights: Weights): Required<Move> {
  const side = (part: keyof Move): Shift =>
    sumShifts([
      [1, { own: 1 }],
      [Number(keepsIndex), moves.documentMean?.[part]],
      ...names.map((name, at) => [weights[at], moves[name]?.[part]] as const),
    ]);
  return { queries: side('queries'), documents: side('documents') };
}
