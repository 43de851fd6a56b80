// Decimal numbers straight from bytes, rounded exactly as Number() rounds them, without making a string of each.

const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LOWER_E = 101;
// Up to 10²², powers of ten are exact as floats.
const POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const EXACT_BELOW: number = 2 ** 53;
const SPLITTER: number = 2 ** 27 + 1;

/** a·b − p exactly, where p is the rounded product (Dekker, 1971). */
function productError(a: number, b: number, p: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - p + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/**
 * The digits from `start` to `end`, over 10^places, if they are 16 to 22: they are held as the exact sum of two floats,
 * and the quotient is corrected by its remainder. False if there are more, or the result is too near a tie to tell.
 */
function divideLong(
  bytes: Uint8Array,
  start: number,
  end: number,
  places: number,
  into: Float64Array,
  k: number,
): boolean {
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  for (let at = start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0) continue;
    if (head < 1e14) head = head * 10 + digit;
    else {
      tail = tail * 10 + digit;
      tailDigits++;
    }
  }
  if (tailDigits > 7) return false;
  const product = head * POWERS[tailDigits];
  const rest = productError(head, POWERS[tailDigits], product) + tail;
  const high = product + rest;
  const low = product - high + rest;
  const divisor = POWERS[places];
  const quotient = high / divisor;
  const back = quotient * divisor;
  const correction = (high - back - productError(quotient, divisor, back) + low) / divisor;
  into[k] = quotient + correction * (1 + 1e-12);
  return into[k] === quotient + correction * (1 - 1e-12);
}

/** Reads a number such as -12.5e3 at `start` to `into[k]`, and returns the place after it; or −1 if none is there. */
export function scanDecimal(bytes: Uint8Array, start: number, into: Float64Array, k: number): number {
  const isNegative = bytes[start] === MINUS;
  const first = isNegative ? start + 1 : start;
  let at = first;
  let digits = 0;
  let digit = bytes[at] - ZERO;
  for (; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO) digits = digits * 10 + digit;
  if (at === first) return -1;
  let places = 0;
  if (digit === POINT - ZERO) {
    const point = at;
    for (digit = bytes[++at] - ZERO; digit >= 0 && digit <= 9; digit = bytes[++at] - ZERO) digits = digits * 10 + digit;
    places = at - point - 1;
  }
  const last = at;
  if ((bytes[at] | 32) === LOWER_E) {
    const sign = bytes[++at];
    if (sign === PLUS || sign === MINUS) at++;
    const from = at;
    let exponent = 0;
    for (digit = bytes[at] - ZERO; digit >= 0 && digit <= 9 && at < from + 4; digit = bytes[++at] - ZERO)
      exponent = exponent * 10 + digit;
    if (at === from) return -1;
    places += sign === MINUS ? exponent : -exponent;
  }
  if (digits < EXACT_BELOW && places >= -22 && places <= 22) {
    into[k] = places >= 0 ? digits / POWERS[places] : digits * POWERS[-places];
  } else if (!(places >= 0 && places <= 22 && divideLong(bytes, first, last, places, into, k))) {
    if (at - first > 400) return -1;
    into[k] = Number(String.fromCharCode(...bytes.subarray(first, at)));
  }
  if (isNegative) into[k] = -into[k];
  return at;
}
