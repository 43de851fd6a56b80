// A stable sort of items by score, best first, in close to linear time: a counting sort on the
// quantised score leaves only short runs for an insertion sort to finish.
import { real, setReal, setWhole, whole } from './access';

// A bucket with more items than this is spread over buckets of its own.
const LONGEST_RUN: i32 = 24;
const BUCKETS_PER_ITEM: i32 = 3;
// The grid for 32-bit scores. Margins are about 1, and rounding moves a hinge by about the square of the step.
const COARSEST_STEP: f64 = 1.0 / 32;
const MOST_STEPS_PER_ITEM: i32 = 8;
const SHORTEST_ON_GRID: i32 = 32;
// Its steps are counted in the 23 bits of a 32-bit fraction.
const LONGEST_ON_GRID: i32 = 1 << 19;

// Regions of the caller's scratch memory.
let spareScores: usize = 0;
let spareItems: usize = 0;
let bucketOf: usize = 0;
let placeInBucket: usize = 0;
let bucketStarts: usize = 0;
let longRuns: usize = 0;
let longRunCount: i32 = 0;

function divideScratch(scratch: usize, count: i32): void {
  const padded = <usize>((count + 7) & ~3);
  spareScores = scratch;
  spareItems = spareScores + 8 * padded;
  bucketOf = spareItems + 4 * padded;
  placeInBucket = bucketOf + 4 * padded;
  longRuns = placeInBucket + 4 * padded;
  bucketStarts = longRuns + 4 * padded;
}

/** Writes each spare score's bucket. Returns false if the scores are all equal. */
function quantise(count: i32, buckets: i32): bool {
  const spare = spareScores;
  const first = real(spare, 0);
  for (let i = count; i < count + 3; i++) setReal(spare, i, first);
  let high = f64x2.splat(first);
  let low = high;
  let sum = f64x2.splat(0);
  for (let i = 0; i < count; i += 4) {
    const left = v128.load(spare + ((<usize>i) << 3));
    const right = v128.load(spare + ((<usize>i) << 3), 16);
    high = f64x2.pmax(high, f64x2.pmax(left, right));
    low = f64x2.pmin(low, f64x2.pmin(left, right));
    sum = f64x2.add(sum, f64x2.add(left, right));
  }
  const best = max(f64x2.extract_lane(high, 0), f64x2.extract_lane(high, 1));
  const range = best - min(f64x2.extract_lane(low, 0), f64x2.extract_lane(low, 1));
  // Outliers share the last bucket, so that they cannot crowd the rest into a few.
  const usual = 4 * (best - (f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1)) / <f64>((count + 3) & ~3));
  const scale = <f64>(buckets - 1) / (usual > 0 && usual < range ? usual : range);
  if (!(scale > 0 && scale < Infinity)) return false;
  const top = f64x2.splat(best);
  const factor = f64x2.splat(scale);
  const last = f64x2.splat(<f64>(buckets - 1));
  // Adding 2⁵² rounds to a whole number in the low bits.
  const rounder = f64x2.splat(4503599627370496.0);
  const target = bucketOf;
  for (let i = 0; i < count; i += 4) {
    const at = spare + ((<usize>i) << 3);
    const left = f64x2.add(f64x2.pmin(last, f64x2.mul(f64x2.sub(top, v128.load(at)), factor)), rounder);
    const right = f64x2.add(f64x2.pmin(last, f64x2.mul(f64x2.sub(top, v128.load(at, 16)), factor)), rounder);
    v128.store(target + ((<usize>i) << 2), v128.shuffle<i32>(left, right, 0, 2, 4, 6));
  }
  return true;
}

// The next two loops read four items before they write any, so that no read waits on a write to an unknown place.

function takeTicket(counter: usize): i32 {
  const ticket = load<i32>(counter);
  store<i32>(counter, ticket + 1);
  return ticket;
}

/** Counts the items of each bucket, and notes each item's place within its own. */
function countBuckets(count: i32, buckets: i32): void {
  const sizes = bucketStarts;
  const bucket = bucketOf;
  const places = placeInBucket;
  memory.fill(sizes, 0, (<usize>buckets) << 2);
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    const at = (<usize>i) << 2;
    const a = sizes + (load<u32>(bucket + at) << 2);
    const b = sizes + (load<u32>(bucket + at, 4) << 2);
    const c = sizes + (load<u32>(bucket + at, 8) << 2);
    const d = sizes + (load<u32>(bucket + at, 12) << 2);
    store<i32>(places + at, inline.always(takeTicket(a)));
    store<i32>(places + at, inline.always(takeTicket(b)), 4);
    store<i32>(places + at, inline.always(takeTicket(c)), 8);
    store<i32>(places + at, inline.always(takeTicket(d)), 12);
  }
  for (; i < count; i++) setWhole(places, i, takeTicket(sizes + ((<usize>whole(bucket, i)) << 2)));
}

function scatter(source: usize, scores: usize, items: usize, count: i32): void {
  const starts = bucketStarts;
  const bucket = bucketOf;
  const places = placeInBucket;
  const spare = spareScores;
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    const at = (<usize>i) << 2;
    const a = whole(starts, load<i32>(bucket + at)) + load<i32>(places + at);
    const b = whole(starts, load<i32>(bucket + at, 4)) + load<i32>(places + at, 4);
    const c = whole(starts, load<i32>(bucket + at, 8)) + load<i32>(places + at, 8);
    const d = whole(starts, load<i32>(bucket + at, 12)) + load<i32>(places + at, 12);
    const low = v128.load(spare + 2 * at);
    const high = v128.load(spare + 2 * at, 16);
    const four = v128.load(source + at);
    setReal(scores, a, f64x2.extract_lane(low, 0));
    setReal(scores, b, f64x2.extract_lane(low, 1));
    setReal(scores, c, f64x2.extract_lane(high, 0));
    setReal(scores, d, f64x2.extract_lane(high, 1));
    setWhole(items, a, i32x4.extract_lane(four, 0));
    setWhole(items, b, i32x4.extract_lane(four, 1));
    setWhole(items, c, i32x4.extract_lane(four, 2));
    setWhole(items, d, i32x4.extract_lane(four, 3));
  }
  for (; i < count; i++) {
    const place = whole(starts, whole(bucket, i)) + whole(places, i);
    setReal(scores, place, real(spare, i));
    setWhole(items, place, whole(source, i));
  }
}

/** Turns the buckets' sizes into their first places, counting from `first`, and notes the long runs. */
function accumulate(first: i32, buckets: i32): void {
  const starts = bucketStarts;
  let before = i32x4.splat(first);
  const longest = i32x4.splat(LONGEST_RUN);
  for (let b = 0; b < buckets; b += 4) {
    const at = starts + ((<usize>b) << 2);
    const sizes = v128.load(at);
    if (v128.any_true(i32x4.gt_s(sizes, longest))) {
      let start = i32x4.extract_lane(before, 0);
      for (let lane = 0; lane < 4; lane++) {
        const size = whole(at, lane);
        if (size > LONGEST_RUN) {
          setWhole(longRuns, longRunCount++, start);
          setWhole(longRuns, longRunCount++, size);
        }
        start += size;
      }
    }
    // Running sums of four lanes.
    let ends = i32x4.add(sizes, i64x2.shl(sizes, 32));
    ends = i32x4.add(ends, v128.and(v128.shuffle<i32>(ends, ends, 1, 1, 1, 1), i32x4(0, 0, -1, -1)));
    v128.store(at, i32x4.add(before, i32x4.sub(ends, sizes)));
    before = i32x4.add(before, v128.shuffle<i32>(ends, ends, 3, 3, 3, 3));
  }
}

/** Moves the spare scores and `source` items to places first… in bucket order. */
function distribute(source: usize, scores: usize, items: usize, first: i32, count: i32): void {
  const buckets = (BUCKETS_PER_ITEM * count + 3) & ~3;
  if (count > LONGEST_RUN && quantise(count, buckets)) {
    countBuckets(count, buckets);
    accumulate(first, buckets);
    scatter(source, scores, items, count);
  } else {
    memory.copy(scores + ((<usize>first) << 3), spareScores, (<usize>count) << 3);
    memory.copy(items + ((<usize>first) << 2), source, (<usize>count) << 2);
  }
}

function insertionSort(scores: usize, items: usize, count: i32): void {
  for (let i = 1; i < count; i++) {
    const score = real(scores, i);
    if (!(score > real(scores, i - 1))) continue;
    const item = whole(items, i);
    let place = i;
    do {
      setReal(scores, place, real(scores, place - 1));
      setWhole(items, place, whole(items, place - 1));
      place--;
    } while (place > 0 && score > real(scores, place - 1));
    setReal(scores, place, score);
    setWhole(items, place, item);
  }
}

function redistribute(scores: usize, items: usize, first: i32, count: i32): void {
  memory.copy(spareScores, scores + ((<usize>first) << 3), (<usize>count) << 3);
  memory.copy(spareItems, items + ((<usize>first) << 2), (<usize>count) << 2);
  distribute(spareItems, scores, items, first, count);
}

function finishSort(scores: usize, items: usize, count: i32): void {
  while (longRunCount > 0) {
    longRunCount -= 2;
    redistribute(scores, items, whole(longRuns, longRunCount), whole(longRuns, longRunCount + 1));
  }
  insertionSort(scores, items, count);
}

export function rankItems(
  distances: usize,
  candidates: usize,
  count: i32,
  limit: i32,
  scores: usize,
  items: usize,
  scratch: usize,
): void {
  divideScratch(scratch, count);
  if (count >> 3 <= limit) {
    const spare = spareScores;
    for (let i = 0; i < count; i++) setReal(spare, i, -real(distances, whole(candidates, i)));
    distribute(candidates, scores, items, 0, count);
    finishSort(scores, items, count);
    return;
  }
  // Only what beats the limit-th best so far is kept, and the kept items are sorted now and then.
  const capacity = 2 * limit + 8;
  let kept = 0;
  let worst = Infinity;
  for (let i = 0; i < count; i++) {
    const item = whole(candidates, i);
    const distance = real(distances, item);
    if (!(distance < worst) && kept >= limit) continue;
    setReal(scores, kept, -distance);
    setWhole(items, kept, item);
    if (++kept < capacity) continue;
    redistribute(scores, items, 0, kept);
    finishSort(scores, items, kept);
    kept = limit;
    worst = -real(scores, limit - 1);
  }
  redistribute(scores, items, 0, kept);
  finishSort(scores, items, kept);
}

export function sortAbove64(
  row: usize,
  ids: usize,
  count: i32,
  cutoff: f64,
  scores: usize,
  items: usize,
  scratch: usize,
): i32 {
  divideScratch(scratch, count);
  const spare = spareScores;
  const above = spareItems;
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const score = real(row, i);
    setReal(spare, kept, score);
    setWhole(above, kept, whole(ids, i));
    kept += <i32>(score > cutoff);
  }
  distribute(above, scores, items, 0, kept);
  finishSort(scores, items, kept);
  return kept;
}

// For each mask of four lanes, the bytes that bring its lanes to the front.
const FRONT_LANES: usize = memory.data(16 * 16, 16);
for (let mask: usize = 0; mask < 16; mask++) {
  for (let lane: u32 = 0, at = FRONT_LANES + 16 * mask; lane < 4; lane++) {
    store<u32>(at, 0x03020100 + 0x04040404 * lane);
    at += 4 * ((mask >> lane) & 1);
    if (at === FRONT_LANES + 16 * mask + 16) break;
  }
}

/** Packs the 32-bit scores above the cutoff at `kept`, and their ids in the spare items. Returns how many they are. */
function keepAbove(row: usize, ids: usize, count: i32, cutoff: f32, kept: usize): i32 {
  const above = spareItems;
  const least = f32x4.splat(cutoff);
  const end = (<usize>count) << 2;
  let to: usize = 0;
  let at: usize = 0;
  for (; at + 16 <= end; at += 16) {
    const four = v128.load(row + at);
    const mask = i32x4.bitmask(f32x4.gt(four, least));
    const lanes = v128.load(FRONT_LANES + ((<usize>mask) << 4));
    v128.store(kept + to, v128.swizzle(four, lanes));
    v128.store(above + to, v128.swizzle(v128.load(ids + at), lanes));
    to += (<usize>popcnt(mask)) << 2;
  }
  for (; at < end; at += 4) {
    const score = load<f32>(row + at);
    store<f32>(kept + to, score);
    store<i32>(above + to, load<i32>(ids + at));
    to += (<usize>(score > cutoff)) << 2;
  }
  return <i32>(to >> 2);
}

/** Rounds the scores to a grid, on which one counting sort is the whole sort. Returns false if that cannot pay. */
function sortOnGrid(kept: usize, count: i32, scores: usize, items: usize): bool {
  const end = (<usize>count) << 2;
  let high = v128.load32_splat(kept);
  let low = high;
  v128.store(kept + end, high);
  for (let at: usize = 0; at < end; at += 16) {
    high = f32x4.pmax(high, v128.load(kept + at));
    low = f32x4.pmin(low, v128.load(kept + at));
  }
  high = f32x4.pmax(high, v128.shuffle<f32>(high, high, 2, 3, 0, 1));
  high = f32x4.pmax(high, v128.shuffle<f32>(high, high, 1, 0, 3, 2));
  low = f32x4.pmin(low, v128.shuffle<f32>(low, low, 2, 3, 0, 1));
  low = f32x4.pmin(low, v128.shuffle<f32>(low, low, 1, 0, 3, 2));
  const best = <f64>f32x4.extract_lane(high, 0);
  const range = best - <f64>f32x4.extract_lane(low, 0);
  if (!(range > 1e-30 && range < COARSEST_STEP * <f64>(MOST_STEPS_PER_ITEM * count))) return false;
  const steps = max(count >> 1, <i32>(range / COARSEST_STEP));
  const step = range / <f64>steps;
  const factor = f32x4.splat(<f32>(1 / step));
  const last = f32x4.splat(<f32>steps);
  // Adding 2²³ rounds to a whole number in the low bits.
  const rounder = f32x4.splat(8388608.0);
  const bucket = bucketOf;
  for (let at: usize = 0; at < end; at += 16) {
    const place = f32x4.pmin(last, f32x4.mul(f32x4.sub(high, v128.load(kept + at)), factor));
    v128.store(bucket + at, i32x4.sub(f32x4.add(place, rounder), rounder));
  }
  const buckets = (steps + 4) & ~3;
  countBuckets(count, buckets);
  accumulate(0, buckets);
  longRunCount = 0;
  const starts = bucketStarts;
  const places = placeInBucket;
  const source = spareItems;
  for (let at: usize = 0; at < end; at += 4) {
    const own = load<i32>(bucket + at);
    const place = whole(starts, own) + load<i32>(places + at);
    setReal(scores, place, best - step * <f64>own);
    setWhole(items, place, load<i32>(source + at));
  }
  return true;
}

export function sortAbove32(
  row: usize,
  ids: usize,
  count: i32,
  cutoff: f32,
  scores: usize,
  items: usize,
  scratch: usize,
): i32 {
  divideScratch(scratch, count);
  const spare = spareScores;
  const kept = keepAbove(row, ids, count, cutoff, spare);
  if (kept >= SHORTEST_ON_GRID && kept < LONGEST_ON_GRID && sortOnGrid(spare, kept, scores, items)) return kept;
  for (let i = kept - 1; i >= 0; i--) setReal(spare, i, <f64>load<f32>(spare + ((<usize>i) << 2)));
  distribute(spareItems, scores, items, 0, kept);
  finishSort(scores, items, kept);
  return kept;
}
