// The symmetric eigenproblem: Householder reflections to a tridiagonal matrix, then implicit QR steps.
import { real, setReal } from './access';

function rowAt(matrix: usize, size: i32, row: i32): usize {
  return matrix + ((<usize>row * <usize>size) << 3);
}

function dot(a: usize, b: usize, count: i32): f64 {
  let sum = f64x2.splat(0);
  const paired = (<usize>(count & ~1)) << 3;
  for (let at: usize = 0; at < paired; at += 16) sum = f64x2.add(sum, f64x2.mul(v128.load(a + at), v128.load(b + at)));
  const last = count & 1 ? real(a, count - 1) * real(b, count - 1) : 0;
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1) + last;
}

/** target += factor · source */
function addScaled(target: usize, factor: f64, source: usize, count: i32): void {
  const both = f64x2.splat(factor);
  const paired = (<usize>(count & ~1)) << 3;
  for (let at: usize = 0; at < paired; at += 16) {
    v128.store(target + at, f64x2.add(v128.load(target + at), f64x2.mul(both, v128.load(source + at))));
  }
  if (count & 1) setReal(target, count - 1, real(target, count - 1) + factor * real(source, count - 1));
}

/** (x, y) ← (c·x + s·y, c·y − s·x) */
function rotate(x: usize, y: usize, c: f64, s: f64, count: i32): void {
  const cosine = f64x2.splat(c);
  const sine = f64x2.splat(s);
  const paired = (<usize>(count & ~1)) << 3;
  for (let at: usize = 0; at < paired; at += 16) {
    const upper = v128.load(x + at);
    const lower = v128.load(y + at);
    v128.store(x + at, f64x2.add(f64x2.mul(cosine, upper), f64x2.mul(sine, lower)));
    v128.store(y + at, f64x2.sub(f64x2.mul(cosine, lower), f64x2.mul(sine, upper)));
  }
  if (!(count & 1)) return;
  const upper = real(x, count - 1);
  const lower = real(y, count - 1);
  setReal(x, count - 1, c * upper + s * lower);
  setReal(y, count - 1, c * lower - s * upper);
}

/** Works on the lower triangle. Row i is left with the u of its reflection I − u·uᵀ/h, and `halves` with h, or 0. */
function tridiagonalize(a: usize, size: i32, below: usize, halves: usize, p: usize): void {
  for (let i = size - 1; i > 0; i--) {
    const u = rowAt(a, size, i);
    const squares = dot(u, u, i);
    setReal(below, i - 1, 0);
    setReal(halves, i, 0);
    if (squares < 1e-280) continue;
    const length = real(u, i - 1) > 0 ? -sqrt(squares) : sqrt(squares);
    const half = squares - real(u, i - 1) * length;
    setReal(below, i - 1, length);
    setReal(halves, i, half);
    setReal(u, i - 1, real(u, i - 1) - length);
    // A ← A − u·pᵀ − p·uᵀ, with p = A·u/h − (uᵀA·u / 2h²)·u.
    for (let j = 0; j < i; j++) {
      setReal(p, j, dot(rowAt(a, size, j), u, j + 1) / half);
      addScaled(p, real(u, j) / half, rowAt(a, size, j), j);
    }
    addScaled(p, -dot(p, u, i) / (2 * half), u, i);
    for (let j = 0; j < i; j++) {
      addScaled(rowAt(a, size, j), -real(u, j), p, j + 1);
      addScaled(rowAt(a, size, j), -real(p, j), u, j + 1);
    }
  }
}

/** Writes the product of the reflections. */
function gatherReflections(a: usize, size: i32, halves: usize, vectors: usize): void {
  memory.fill(vectors, 0, (<usize>size * <usize>size) << 3);
  for (let i = 0; i < size; i++) {
    setReal(rowAt(vectors, size, i), i, 1);
    if (i === 0 || real(halves, i) === 0) continue;
    const u = rowAt(a, size, i);
    for (let j = 0; j < i; j++) {
      const row = rowAt(vectors, size, j);
      addScaled(row, -dot(row, u, i) / real(halves, i), u, i);
    }
  }
}

/** One step with Wilkinson's shift, on rows `first` to `last`. */
function chaseBulge(diagonal: usize, below: usize, first: i32, last: i32, vectors: usize, size: i32): void {
  const gap = (real(diagonal, last - 1) - real(diagonal, last)) / 2;
  const corner = real(below, last - 1);
  const shift = real(diagonal, last) - (corner * corner) / (gap + copysign(sqrt(gap * gap + corner * corner), gap));
  let x = real(diagonal, first) - shift;
  let bulge = real(below, first);
  for (let k = first; k < last; k++) {
    const length = sqrt(x * x + bulge * bulge);
    const c = length < 1e-140 ? 1 : x / length;
    const s = length < 1e-140 ? 0 : bulge / length;
    if (k > first) setReal(below, k - 1, length);
    const upper = real(diagonal, k);
    const lower = real(diagonal, k + 1);
    const between = real(below, k);
    setReal(diagonal, k, c * c * upper + 2 * c * s * between + s * s * lower);
    setReal(diagonal, k + 1, upper + lower - real(diagonal, k));
    x = c * s * (lower - upper) + (c * c - s * s) * between;
    setReal(below, k, x);
    bulge = s * real(below, k + 1);
    setReal(below, k + 1, c * real(below, k + 1));
    if (vectors) rotate(rowAt(vectors, size, k), rowAt(vectors, size, k + 1), c, s, size);
  }
}

function isSplit(diagonal: usize, below: usize, k: i32): bool {
  return abs(real(below, k)) <= f64.EPSILON * (1 + abs(real(diagonal, k)) + abs(real(diagonal, k + 1)));
}

export function eigen64(matrix: usize, size: i32, values: usize, vectors: usize, scratch: usize): bool {
  let scale: f64 = 0;
  for (let at = 0; at < size * size; at++) scale = max(scale, abs(real(matrix, at)));
  if (!(scale < Infinity)) return false;
  if (scale === 0) scale = 1;
  for (let at = 0; at < size * size; at++) setReal(matrix, at, real(matrix, at) / scale);
  const below = scratch;
  const halves = rowAt(scratch, size, 1);
  tridiagonalize(matrix, size, below, halves, rowAt(scratch, size, 2));
  for (let i = 0; i < size; i++) setReal(values, i, real(rowAt(matrix, size, i), i));
  if (vectors) gatherReflections(matrix, size, halves, vectors);
  for (let last = size - 1; last > 0; ) {
    let first = last;
    while (first > 0 && !isSplit(values, below, first - 1)) first--;
    if (first === last) last--;
    else chaseBulge(values, below, first, last, vectors, size);
  }
  for (let i = 0; i < size; i++) setReal(values, i, scale * real(values, i));
  return true;
}
