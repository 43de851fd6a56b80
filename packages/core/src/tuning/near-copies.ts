import {
  columnMeans,
  createRandom,
  multiply,
  type Random,
  type RowSource,
  rowOf,
  shiftColumns,
  zeros,
} from '@mlrank/linalg';
import { slices } from '@mlrank/linalg/kernels';
import { selectSource } from '../model/rows.js';

// Rows are near copies within this share of the squared distance between two that are merely alike: the tenth
// percentile over random pairs. For sentence encoders, that is a change of a word or two. Distances within the data
// set the scale, so it does not matter how narrow a cone the vectors lie in.
const NEAR = 0.03;
const ALIKE = 0.1;
const SAMPLED_PAIRS = 1000;

// A row's signature is the side that it takes of random planes through the mean. Near copies, some 13° apart at most,
// agree on a plane 93% of the time, and so on the whole of some word 99% of the time.
const WORDS = 12;
const WORD_BITS = 16;
const MOST_DIFFERING_BITS = 32;
// Only the latest few rows with the same word are tried, which bounds the work where the rows crowd.
const MOST_TRIED = 24;

interface Rules {
  /** The most rows in a group. */
  largest: number;
  mayJoin(row: number, leader: number): boolean;
}

function squaredDistance(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < a.length; j++) sum += (a[j] - b[j]) ** 2;
  return sum;
}

/** The mean of the rows, and the squared distance within which two are near copies, from a sample. */
function survey(source: RowSource, random: Random): { mean: Float64Array; limit: number } {
  const firsts = Array.from({ length: SAMPLED_PAIRS }, () => random.integer(source.rows));
  const seconds = firsts.map((first) => (first + 1 + random.integer(source.rows - 1)) % source.rows);
  const [left, right] = [source.gather(firsts), source.gather(seconds)];
  const distances = Float64Array.from(firsts, (_, pair) => squaredDistance(rowOf(left, pair), rowOf(right, pair)));
  return { mean: columnMeans(left), limit: NEAR * distances.sort()[ALIKE * SAMPLED_PAIRS] };
}

function signaturesOf(source: RowSource, mean: Float64Array, random: Random): Uint16Array {
  const planes = zeros(WORDS * WORD_BITS, source.columns);
  planes.data.set(planes.data.map(() => random.normal()));
  const signatures = new Uint16Array(source.rows * WORDS);
  for (const slice of slices(source.rows, Math.max(source.columns, planes.rows))) {
    const rows = source.gather(slice);
    shiftColumns(rows, mean);
    const sides = multiply(rows, planes, { transposeB: true, singlePrecision: true }).data;
    for (let at = 0, word = slice[0] * WORDS; at < sides.length; word++) {
      let bits = 0;
      for (let bit = 0; bit < WORD_BITS; bit++) bits = 2 * bits + Number(sides[at++] > 0);
      signatures[word] = bits;
    }
  }
  return signatures;
}

/** The number of ones in each word. */
function bitCounts(): Uint8Array {
  const counts = new Uint8Array(2 ** WORD_BITS);
  for (let word = 1; word < counts.length; word++) counts[word] = counts[word >> 1] + (word & 1);
  return counts;
}

/**
 * Sorts the given rows into groups of near copies, in O(rows) time. A row joins a group only if it is near the
 * group's first row, its leader, so a chain of small steps does not merge rows that are far apart.
 */
export function groupNearCopies(all: RowSource, rows: Int32Array, { largest, mayJoin }: Rules): number[][] {
  if (largest < 2 || rows.length < 2) return Array.from(rows, (row) => [row]);
  const source = selectSource(all, rows);
  const random = createRandom(0);
  const { mean, limit } = survey(source, random);
  const signatures = signaturesOf(source, mean, random);
  const ones = bitCounts();
  const groups = new Map<number, number[]>();
  // For each word and its value, a chain of leaders from the latest back.
  const latest = new Int32Array(WORDS << WORD_BITS).fill(-1);
  const earlier = new Int32Array(signatures.length);
  const triedFor = new Int32Array(rows.length).fill(-1);
  const slotOf = (place: number, word: number): number => (word << WORD_BITS) + signatures[place * WORDS + word];

  function admits(leader: number, place: number): boolean {
    let differing = 0;
    for (let word = 0; word < WORDS; word++)
      differing += ones[signatures[leader * WORDS + word] ^ signatures[place * WORDS + word]];
    if (differing > MOST_DIFFERING_BITS || (groups.get(leader) as number[]).length >= largest) return false;
    const pair = source.gather([leader, place]);
    return squaredDistance(rowOf(pair, 0), rowOf(pair, 1)) <= limit && mayJoin(rows[place], rows[leader]);
  }

  function findGroup(place: number): number[] | undefined {
    for (let word = 0; word < WORDS; word++) {
      let leader = latest[slotOf(place, word)];
      for (let tried = 0; leader >= 0 && tried < MOST_TRIED; tried++, leader = earlier[leader * WORDS + word]) {
        if (triedFor[leader] === place) continue;
        triedFor[leader] = place;
        if (admits(leader, place)) return groups.get(leader);
      }
    }
    return undefined;
  }

  for (let place = 0; place < rows.length; place++) {
    if (findGroup(place)?.push(rows[place])) continue;
    groups.set(place, [rows[place]]);
    for (let word = 0; word < WORDS; word++) {
      earlier[place * WORDS + word] = latest[slotOf(place, word)];
      latest[slotOf(place, word)] = place;
    }
  }
  return [...groups.values()];
}
