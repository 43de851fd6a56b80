// exp(x) = 2ⁿ·exp(r), with n = round(x / ln 2) and |r| ≤ ½ ln 2, where 13 Taylor terms reach full precision.

// Adding 1.5·2⁵² rounds to a whole number and leaves it in the low bits.
const ROUNDER: f64 = 6755399441055744.0;
const LN2_HIGH: f64 = 0.6931471803691238;
const LN2_LOW: f64 = 1.9082149292705877e-10;

function pair(r: v128, constant: f64, slope: f64): v128 {
  return f64x2.add(f64x2.splat(constant), f64x2.mul(r, f64x2.splat(slope)));
}

function join(low: v128, high: v128, power: v128): v128 {
  return f64x2.add(low, f64x2.mul(high, power));
}

export function exp64(values: usize, count: i32): void {
  const end = values + ((<usize>count) << 3);
  for (let at = values; at < end; at += 16) {
    // The limits give n = −1023 and 1024, whose bit patterns are 0 and infinity.
    const x = f64x2.pmin(f64x2.pmax(v128.load(at), f64x2.splat(-709.0)), f64x2.splat(709.7));
    const shifted = f64x2.add(f64x2.mul(x, f64x2.splat(Math.LOG2E)), f64x2.splat(ROUNDER));
    const n = f64x2.sub(shifted, f64x2.splat(ROUNDER));
    const r = f64x2.sub(f64x2.sub(x, f64x2.mul(n, f64x2.splat(LN2_HIGH))), f64x2.mul(n, f64x2.splat(LN2_LOW)));
    const r2 = f64x2.mul(r, r);
    const r4 = f64x2.mul(r2, r2);
    const from2 = join(pair(r, 1.0 / 2, 1.0 / 6), pair(r, 1.0 / 24, 1.0 / 120), r2);
    const from6 = join(pair(r, 1.0 / 720, 1.0 / 5040), pair(r, 1.0 / 40320, 1.0 / 362880), r2);
    const from10 = join(pair(r, 1.0 / 3628800, 1.0 / 39916800), pair(r, 1.0 / 479001600, 1.0 / 6227020800.0), r2);
    const series = f64x2.add(f64x2.splat(1.0), join(r, join(from2, join(from6, from10, r4), r4), r2));
    v128.store(at, f64x2.mul(series, i64x2.shl(i64x2.add(shifted, i64x2.splat(1023)), 52)));
  }
}
