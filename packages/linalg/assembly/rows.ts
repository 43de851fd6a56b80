// Sparse products: lists of pairs of rows. Rows are padded with zeros to `rowBytes`, a multiple of 16.
import { whole } from './access';

function sumOfLanes<T>(sum: v128): T {
  if (sizeof<T>() === 8) return <T>(f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1));
  const halves = f32x4.add(sum, f32x4.shuffle(sum, sum, 2, 3, 0, 1));
  return <T>(f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1));
}

function pairProducts<T>(rows: usize, rowBytes: usize, left: usize, right: usize, count: i32, into: usize): void {
  for (let p = 0; p < count; p++) {
    let x = rows + <usize>whole(left, p) * rowBytes;
    let y = rows + <usize>whole(right, p) * rowBytes;
    const end = x + rowBytes;
    // Four sums, so that no addition waits for the one before.
    let sum0 = i32x4.splat(0);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    for (; x + 64 <= end; x += 64, y += 64) {
      sum0 = v128.add<T>(sum0, v128.mul<T>(v128.load(x), v128.load(y)));
      sum1 = v128.add<T>(sum1, v128.mul<T>(v128.load(x, 16), v128.load(y, 16)));
      sum2 = v128.add<T>(sum2, v128.mul<T>(v128.load(x, 32), v128.load(y, 32)));
      sum3 = v128.add<T>(sum3, v128.mul<T>(v128.load(x, 48), v128.load(y, 48)));
    }
    for (; x < end; x += 16, y += 16) sum0 = v128.add<T>(sum0, v128.mul<T>(v128.load(x), v128.load(y)));
    const sum = v128.add<T>(v128.add<T>(sum0, sum1), v128.add<T>(sum2, sum3));
    store<T>(into + <usize>p * sizeof<T>(), inline.always(sumOfLanes<T>(sum)));
  }
}

function addVector<T>(target: usize, weight: v128, source: usize): void {
  v128.store(target, v128.add<T>(v128.load(target), v128.mul<T>(weight, v128.load(source))));
}

function addRows<T>(
  source: usize,
  into: usize,
  rowBytes: usize,
  from: usize,
  to: usize,
  weights: usize,
  count: i32,
): void {
  for (let p = 0; p < count; p++) {
    const weight = v128.load_splat<T>(weights + <usize>p * sizeof<T>());
    let x = source + <usize>whole(from, p) * rowBytes;
    let y = into + <usize>whole(to, p) * rowBytes;
    const end = x + rowBytes;
    for (; x + 64 <= end; x += 64, y += 64) {
      inline.always(addVector<T>(y, weight, x));
      inline.always(addVector<T>(y + 16, weight, x + 16));
      inline.always(addVector<T>(y + 32, weight, x + 32));
      inline.always(addVector<T>(y + 48, weight, x + 48));
    }
    for (; x < end; x += 16, y += 16) inline.always(addVector<T>(y, weight, x));
  }
}

export function pairProducts32(rows: usize, bytes: usize, left: usize, right: usize, count: i32, into: usize): void {
  pairProducts<f32>(rows, bytes, left, right, count, into);
}

export function pairProducts64(rows: usize, bytes: usize, left: usize, right: usize, count: i32, into: usize): void {
  pairProducts<f64>(rows, bytes, left, right, count, into);
}

export function addRows32(x: usize, y: usize, bytes: usize, from: usize, to: usize, weights: usize, count: i32): void {
  addRows<f32>(x, y, bytes, from, to, weights, count);
}

export function addRows64(x: usize, y: usize, bytes: usize, from: usize, to: usize, weights: usize, count: i32): void {
  addRows<f64>(x, y, bytes, from, to, weights, count);
}
