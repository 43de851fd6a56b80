// Moves that are fitted to the judgments, each on its own.
import { type DenseMatrix, indexRange } from '@mlrank/linalg';
import {
  asRow,
  backend,
  blank,
  type FloatMatrix,
  type Floats,
  normalized,
  pickRows,
  product,
  scaled,
  type Task,
} from '@mlrank/linalg/kernels';
import { listAt, restrict } from '@mlrank/relevance';
import { applyShift, coordinates, type Features, likeness, type Offsets } from '../model/shift.js';
import { type Engine, gainsOf, occurring, placesOf, type Shortlisted, stack } from '../training/lists.js';
import type { Problem } from '../training/problem.js';
import { learn, type Parameters } from './learn.js';
import type { Move, MoveName, Moves } from './moves.js';
import { sampleRows, spectralMap, spectrumOf } from './spectrum.js';

/** Some queries to learn from, and the documents on their lists. */
interface Lesson {
  /** The problem's number of each document here, and how many the problem has. */
  listed: Int32Array;
  items: number;
  queries: FloatMatrix;
  /** [documents; queries] */
  vectors: FloatMatrix;
  lists: Shortlisted;
  features: Features;
  quietAxis: Floats;
  learn(parameters: Parameters): Task<FloatMatrix>;
}

const MOST_LANDMARKS = 512;
const LANDMARK_RIDGE = 0.1;
// Learning keeps a gradient of the offsets for each pass.
const MOST_LEARNED_ELEMENTS = 2 ** 23;

function offsetsFor({ listed, items }: Lesson, documents: Int32Array, values: FloatMatrix): Move {
  const offsets: Offsets = {
    slots: placesOf(
      documents.map((at) => listed[at]),
      items,
    ),
    values,
  };
  return { documents: { offsets } };
}

/** Σ gain·row over each judged document's queries, over (Σ gain)^power. */
function sumsOverQueries(lesson: Lesson, rows: FloatMatrix, power: number): Move {
  const { lists } = lesson;
  const { starts, values: documents } = lists.relevant;
  const [askers, gains] = [new Int32Array(documents.length), new Float32Array(documents.length)];
  for (let query = 0; query < lists.queries; query++) {
    askers.fill(query, starts[query], starts[query + 1]);
    gains.set(gainsOf(lists, query), starts[query]);
  }
  const totals = new Float64Array(lists.items);
  documents.forEach((document, pair) => {
    totals[document] += gains[pair];
  });
  const judged = occurring(lists.items, documents);
  const places = placesOf(judged, lists.items);
  const sums = blank(judged.length, rows.columns);
  const weights = gains.map((gain, pair) => gain / Math.max(1, totals[documents[pair]]) ** power);
  backend().addRows(
    rows,
    askers,
    weights,
    sums,
    documents.map((document) => places[document]),
  );
  return offsetsFor(lesson, judged, sums);
}

/** The documents that are most often judged, and then most often shortlisted. */
function mostListed({ relevant, irrelevant, items }: Shortlisted, count: number): Int32Array {
  const every = indexRange(0, items);
  if (items <= count) return every;
  const counts = new Float64Array(items);
  for (const document of relevant.values) counts[document] += 1;
  for (const document of irrelevant.values) counts[document] += 0.01;
  return every
    .sort((a, b) => counts[b] - counts[a] || a - b)
    .slice(0, count)
    .sort();
}

/** L⁻¹, where LLᵀ = K + ridge·I. In this basis the prior is the kernel's own norm, and descent takes few steps. */
function nystromBasis({ rows, columns, data }: FloatMatrix): FloatMatrix {
  const ridged = { rows, columns, data: new Float64Array(data) };
  for (let at = 0; at < rows; at++) ridged.data[at * (columns + 1)] += LANDMARK_RIDGE;
  const inverse = backend().invertLower(backend().cholesky(ridged) as DenseMatrix);
  return { rows, columns, data: new Float32Array(inverse.data) };
}

const RECIPES: Partial<Record<MoveName, (lesson: Lesson) => Move | Task<Move>>> = {
  *sharedMap({ vectors, features, learn }) {
    const map = yield* learn({ prior: 5, features: coordinates(vectors, features), first: 0 });
    return { queries: { map }, documents: { map } };
  },
  *queryMap({ queries, listed, features, learn }) {
    const inputs = coordinates(queries, features);
    return { queries: { map: yield* learn({ prior: 1, features: inputs, first: listed.length, keepsIndex: true }) } };
  },
  *memory({ queries, listed, features, learn }) {
    const landmarks = features.landmarks as FloatMatrix;
    const basis = nystromBasis(likeness(landmarks, landmarks));
    const inputs = product(likeness(queries, landmarks), basis, { transposeB: true });
    const fitted = yield* learn({ prior: 0.2, features: inputs, first: listed.length, keepsIndex: true });
    return { queries: { memory: product(basis, fitted, { transposeA: true }) } };
  },
  *learnedOffsets(lesson) {
    const rows = mostListed(lesson.lists, Math.floor(MOST_LEARNED_ELEMENTS / lesson.queries.columns));
    return offsetsFor(lesson, rows, yield* lesson.learn({ prior: 0.3, rows }));
  },
  // Every query gets a constant along an axis that carries no meaning, so a document's length along it is a bias.
  popularity(lesson) {
    const { lists, quietAxis } = lesson;
    const counts = new Float32Array(lists.items);
    for (const document of lists.relevant.values) counts[document]++;
    const judged = occurring(lists.items, lists.relevant.values);
    const biases = Float32Array.from(judged, (document) => 0.1 * Math.log1p(counts[document]));
    const values = product(asRow(biases), asRow(quietAxis), { transposeA: true });
    return { ...offsetsFor(lesson, judged, values), queries: { constant: quietAxis.map((value) => value / 2) } };
  },
  // 0.3·BᵀQ/√n, where B holds the gains and n counts a document's queries.
  ownOffsets: (lesson) => sumsOverQueries(lesson, scaled(lesson.queries, 0.3), 0.5),
  // 0.5·BᵀQ(QᵀQ + I)⁻¹
  ridgeOffsets(lesson) {
    const { queries, features } = lesson;
    const map = spectralMap(
      spectrumOf(coordinates(queries, features)),
      (value) => 0.5 / (value + 1) - 0.5,
      features.axes,
    );
    return sumsOverQueries(lesson, applyShift({ own: 0.5, map }, queries, features), 0);
  },
};

/** Fits the named moves to the given queries. `lists` has a list for each of them. */
export function* supervisedMoves(
  problem: Problem,
  taught: { queries: Int32Array; lists: Shortlisted },
  names: readonly MoveName[],
  engine: Engine,
  onMove: () => void,
): Task<{ moves: Moves; features: Features }> {
  const { relevant, irrelevant, items } = taught.lists;
  const asked = indexRange(0, taught.queries.length).filter((query) => listAt(relevant, query).length > 0);
  const queries = pickRows(
    problem.queries.rows,
    asked.map((at) => taught.queries[at]),
  );
  const features = { axes: problem.axes, landmarks: normalized(sampleRows(queries, MOST_LANDMARKS)) };
  const listed = occurring(items, relevant.values, irrelevant.values);
  const vectors = stack(pickRows(problem.documents.rows, listed), queries);
  const lists = restrict(taught.lists, listed, asked) as Shortlisted;
  const lesson: Lesson = {
    ...{ listed, items, queries, vectors, lists, features, quietAxis: problem.quietAxis },
    learn: (parameters) => learn(vectors, lists, parameters, engine),
  };
  const moves: Moves = {};
  for (const name of asked.length > 0 ? names : []) {
    const fitted = RECIPES[name]?.(lesson);
    if (!fitted) continue;
    moves[name] = 'next' in fitted ? yield* fitted : fitted;
    onMove();
  }
  return { moves, features };
}
