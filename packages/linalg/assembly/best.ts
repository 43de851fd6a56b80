// Top-k selection for one query, in a binary heap with its worst item first.
import { setWhole, whole } from './access';

function float<T>(array: usize, index: i32): T {
  return load<T>(array + <usize>index * sizeof<T>());
}

/** Whether the entry at a place is worse than the given one. Of equal scores, the later item is the worse. */
function isWorse<T>(scores: usize, items: usize, place: i32, score: T, item: i32): bool {
  const own = float<T>(scores, place);
  return own < score || (own === score && whole(items, place) > item);
}

function put<T>(scores: usize, items: usize, place: i32, score: T, item: i32): void {
  store<T>(scores + <usize>place * sizeof<T>(), score);
  setWhole(items, place, item);
}

function replaceWorst<T>(scores: usize, items: usize, size: i32, score: T, item: i32): void {
  let place = 0;
  for (let child = 1; child < size; child = 2 * place + 1) {
    if (child + 1 < size) {
      child += <i32>inline.always(isWorse<T>(scores, items, child + 1, float<T>(scores, child), whole(items, child)));
    }
    if (!inline.always(isWorse<T>(scores, items, child, score, item))) break;
    put<T>(scores, items, place, float<T>(scores, child), whole(items, child));
    place = child;
  }
  put<T>(scores, items, place, score, item);
}

function reaches<T>(products: usize, factors: usize, offsets: usize, at: usize, worst: v128): v128 {
  const scaled = v128.mul<T>(v128.load(factors + at), v128.load(products + at));
  return v128.ge<T>(v128.sub<T>(scaled, v128.load(offsets + at)), worst);
}

function keepBest<T>(
  products: usize,
  factors: usize,
  offsets: usize,
  count: i32,
  first: i32,
  scores: usize,
  items: usize,
  size: i32,
): void {
  // Four vectors are compared with the worst score at once. Nearly always, none reaches it.
  const run = <i32>(64 / sizeof<T>());
  for (let start = 0; start < count; start += run) {
    if (start + run <= count) {
      const at = <usize>start * sizeof<T>();
      const worst = v128.load_splat<T>(scores);
      let any = inline.always(reaches<T>(products, factors, offsets, at, worst));
      any = v128.or(any, inline.always(reaches<T>(products, factors, offsets, at + 16, worst)));
      any = v128.or(any, inline.always(reaches<T>(products, factors, offsets, at + 32, worst)));
      any = v128.or(any, inline.always(reaches<T>(products, factors, offsets, at + 48, worst)));
      if (!v128.any_true(any)) continue;
    }
    for (let j = start, end = min(count, start + run); j < end; j++) {
      const score = <T>(float<T>(factors, j) * float<T>(products, j) - float<T>(offsets, j));
      if (inline.always(isWorse<T>(scores, items, 0, score, first + j))) {
        replaceWorst<T>(scores, items, size, score, first + j);
      }
    }
  }
}

export function keepBest32(
  p: usize,
  f: usize,
  o: usize,
  n: i32,
  first: i32,
  scores: usize,
  items: usize,
  k: i32,
): void {
  keepBest<f32>(p, f, o, n, first, scores, items, k);
}

export function keepBest64(
  p: usize,
  f: usize,
  o: usize,
  n: i32,
  first: i32,
  scores: usize,
  items: usize,
  k: i32,
): void {
  keepBest<f64>(p, f, o, n, first, scores, items, k);
}
