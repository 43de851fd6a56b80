// One query against a list of items.
import { real, setReal, whole } from './access';

export function pairDistances(rows: usize, width: i32, query: i32, items: usize, count: i32, distances: usize): void {
  const rowBytes = (<usize>width) << 3;
  const pairedBytes = rowBytes & ~15;
  const q = rows + <usize>query * rowBytes;
  for (let i = 0; i < count; i++) {
    const item = whole(items, i);
    const x = rows + <usize>item * rowBytes;
    let sum = f64x2.splat(0);
    for (let at: usize = 0; at < pairedBytes; at += 16) {
      const difference = f64x2.sub(v128.load(x + at), v128.load(q + at));
      sum = f64x2.add(sum, f64x2.mul(difference, difference));
    }
    const last = width & 1 ? load<f64>(x + pairedBytes) - load<f64>(q + pairedBytes) : 0;
    setReal(distances, item, f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1) + last * last);
  }
}

export function pairDifferences(
  rows: usize,
  width: i32,
  query: i32,
  items: usize,
  count: i32,
  weights: usize,
  sums: usize,
): void {
  const rowBytes = (<usize>width) << 3;
  const pairedBytes = rowBytes & ~15;
  const q = rows + <usize>query * rowBytes;
  const qSum = sums + <usize>query * rowBytes;
  for (let i = 0; i < count; i++) {
    const item = whole(items, i);
    const weight = real(weights, item);
    if (weight === 0) continue;
    const x = rows + <usize>item * rowBytes;
    const xSum = sums + <usize>item * rowBytes;
    const factor = f64x2.splat(weight);
    for (let at: usize = 0; at < pairedBytes; at += 16) {
      const term = f64x2.mul(factor, f64x2.sub(v128.load(x + at), v128.load(q + at)));
      v128.store(xSum + at, f64x2.add(v128.load(xSum + at), term));
      v128.store(qSum + at, f64x2.sub(v128.load(qSum + at), term));
    }
    if (width & 1) {
      const term = weight * (real(x, width - 1) - real(q, width - 1));
      setReal(xSum, width - 1, real(xSum, width - 1) + term);
      setReal(qSum, width - 1, real(qSum, width - 1) - term);
    }
  }
}

export function addItemTerms(
  sums: usize,
  items: i32,
  width: i32,
  totals: usize,
  rows: usize,
  stride: i32,
  pulls: usize,
): void {
  for (let item = 0, at = 0; item < items; item++) {
    const total = real(totals, item);
    const row = rows + ((<usize>item * <usize>stride) << 3);
    for (let j = 0; j < width; j++, at++) {
      const pull = pulls ? <f64>load<f32>(pulls + ((<usize>at) << 2)) : 0;
      setReal(sums, at, real(sums, at) + (total * real(row, j) - pull));
    }
  }
}

function weighSwaps<T>(
  ahead: usize,
  relevant: i32,
  irrelevant: i32,
  scores: usize,
  items: usize,
  weights: usize,
  totals: usize,
): f64 {
  const unit = 2 / (<f64>relevant * <f64>irrelevant);
  const most = min(irrelevant, whole(ahead, relevant - 1));
  let passed = 0;
  let passedScores: f64 = 0;
  let sum: f64 = 0;
  for (let i = 0; i < relevant; i++) {
    const count = whole(ahead, i);
    if (count < passed || count > most) return NaN;
    const behind = unit * <f64>(relevant - i);
    for (; passed < count; passed++) {
      passedScores += real(scores, relevant + passed);
      inline.always(setWeight<T>(weights, totals, whole(items, relevant + passed), behind));
    }
    inline.always(setWeight<T>(weights, totals, whole(items, i), -unit * <f64>count));
    sum += passedScores - <f64>count * real(scores, i);
  }
  return unit * sum;
}

function setWeight<T>(weights: usize, totals: usize, item: i32, weight: f64): void {
  store<T>(weights + <usize>item * sizeof<T>(), <T>weight);
  setReal(totals, item, real(totals, item) + weight);
}

export function weighSwaps64(
  ahead: usize,
  p: i32,
  n: i32,
  scores: usize,
  items: usize,
  weights: usize,
  totals: usize,
): f64 {
  return weighSwaps<f64>(ahead, p, n, scores, items, weights, totals);
}

export function weighSwaps32(
  ahead: usize,
  p: i32,
  n: i32,
  scores: usize,
  items: usize,
  weights: usize,
  totals: usize,
): f64 {
  return weighSwaps<f32>(ahead, p, n, scores, items, weights, totals);
}
