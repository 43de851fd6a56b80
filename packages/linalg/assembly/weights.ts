// One query's way from its products with the items to their scores, and from its ranking to their weights.
import { real, whole } from './access';

function element<T>(array: usize, index: i32): T {
  return load<T>(array + <usize>index * sizeof<T>());
}

function scoreAll<T>(products: usize, count: i32, gain: T, factors: usize, offsets: usize, scores: usize): void {
  const gains = v128.splat<T>(gain);
  for (let at: usize = 0, end = <usize>count * sizeof<T>(); at < end; at += 16) {
    const scaled = v128.mul<T>(v128.mul<T>(gains, v128.load(factors + at)), v128.load(products + at));
    v128.store(scores + at, v128.sub<T>(scaled, v128.load(offsets + at)));
  }
}

function scoreListed<T extends number>(
  products: usize,
  ids: usize,
  count: i32,
  gain: T,
  factors: usize,
  offsets: usize,
  scores: usize,
): void {
  for (let i = 0; i < count; i++) {
    const item = whole(ids, i);
    const score = gain * element<T>(factors, item) * element<T>(products, item) - element<T>(offsets, item);
    store<T>(scores + <usize>i * sizeof<T>(), <T>score);
  }
}

function weighSwaps<T>(ahead: usize, relevant: i32, irrelevant: i32, scores: usize, items: usize, weights: usize): f64 {
  const unit = 2 / (<f64>relevant * <f64>irrelevant);
  const most = min(irrelevant, whole(ahead, relevant - 1));
  let passed = 0;
  let passedScores: f64 = 0;
  let sum: f64 = 0;
  for (let i = 0; i < relevant; i++) {
    const count = whole(ahead, i);
    if (count < passed || count > most) return NaN;
    const behind = <T>(unit * <f64>(relevant - i));
    for (; passed < count; passed++) {
      passedScores += real(scores, relevant + passed);
      store<T>(weights + <usize>whole(items, relevant + passed) * sizeof<T>(), behind);
    }
    store<T>(weights + <usize>whole(items, i) * sizeof<T>(), <T>(-unit * <f64>count));
    sum += passedScores - <f64>count * real(scores, i);
  }
  return unit * sum;
}

function takeWeights<T>(
  weights: usize,
  count: i32,
  gain: T,
  factors: usize,
  by: usize,
  totals: usize,
  out: usize,
): void {
  const gains = v128.splat<T>(gain);
  const zero = i32x4.splat(0);
  const end = <usize>count * sizeof<T>();
  let at: usize = 0;
  for (; at + 16 <= end; at += 16) {
    const scaled = v128.mul<T>(v128.mul<T>(gains, v128.load(factors + at)), v128.load(weights + at));
    v128.store(totals + at, v128.add<T>(v128.load(totals + at), v128.mul<T>(scaled, v128.load(by + at))));
    v128.store(weights + at, zero);
    v128.store(out + at, scaled);
  }
  // `out` is a row of a block, so nothing may be written past its end.
  for (; at < end; at += sizeof<T>()) {
    const scaled = mul<T>(mul<T>(gain, load<T>(factors + at)), load<T>(weights + at));
    store<T>(totals + at, add<T>(load<T>(totals + at), mul<T>(scaled, load<T>(by + at))));
    store<T>(weights + at, <T>0);
    store<T>(out + at, scaled);
  }
}

export function scoreAll64(products: usize, n: i32, gain: f64, factors: usize, offsets: usize, out: usize): void {
  scoreAll<f64>(products, n, gain, factors, offsets, out);
}

export function scoreAll32(products: usize, n: i32, gain: f32, factors: usize, offsets: usize, out: usize): void {
  scoreAll<f32>(products, n, gain, factors, offsets, out);
}

export function scoreListed64(p: usize, ids: usize, n: i32, gain: f64, f: usize, o: usize, out: usize): void {
  scoreListed<f64>(p, ids, n, gain, f, o, out);
}

export function scoreListed32(p: usize, ids: usize, n: i32, gain: f32, f: usize, o: usize, out: usize): void {
  scoreListed<f32>(p, ids, n, gain, f, o, out);
}

export function weighSwaps64(ahead: usize, p: i32, n: i32, scores: usize, items: usize, weights: usize): f64 {
  return weighSwaps<f64>(ahead, p, n, scores, items, weights);
}

export function weighSwaps32(ahead: usize, p: i32, n: i32, scores: usize, items: usize, weights: usize): f64 {
  return weighSwaps<f32>(ahead, p, n, scores, items, weights);
}

export function takeWeights64(w: usize, n: i32, gain: f64, f: usize, by: usize, totals: usize, out: usize): void {
  takeWeights<f64>(w, n, gain, f, by, totals, out);
}

export function takeWeights32(w: usize, n: i32, gain: f32, f: usize, by: usize, totals: usize, out: usize): void {
  takeWeights<f32>(w, n, gain, f, by, totals, out);
}

export function exclude64(ids: usize, count: i32, scores: usize): void {
  for (let i = 0; i < count; i++) store<f64>(scores + ((<usize>whole(ids, i)) << 3), -Infinity);
}

export function exclude32(ids: usize, count: i32, scores: usize): void {
  for (let i = 0; i < count; i++) store<f32>(scores + ((<usize>whole(ids, i)) << 2), -Infinity);
}
