// Decimal numbers straight from bytes, rounded exactly as Number() rounds them, without making a string of each.
// Bytes are written as literals, which the engine compiles best: 43 +, 45 -, 46 ., 48 0, 101 e.

// Up to 10²², powers of ten are exact as floats.
const POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** a·b − p exactly, where p is the rounded product (Dekker, 1971). Each factor is split by 2²⁷ + 1. */
function productError(a: number, b: number, p: number): number {
  const aHigh = 134217729 * a - (134217729 * a - a);
  const bHigh = 134217729 * b - (134217729 * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - p + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/**
 * (head·scale + tail) / divisor, for up to 22 digits. The dividend is held as the exact sum of two floats, and the
 * quotient is corrected by its remainder. NaN if the result is too near a tie to tell.
 */
function divideLong(head: number, scale: number, tail: number, divisor: number): number {
  const product = head * scale;
  const rest = productError(head, scale, product) + tail;
  const high = product + rest;
  const low = product - high + rest;
  const quotient = high / divisor;
  const back = quotient * divisor;
  const correction = (high - back - productError(quotient, divisor, back) + low) / divisor;
  const value = quotient + correction * (1 + 1e-12);
  return value === quotient + correction * (1 - 1e-12) ? value : Number.NaN;
}

/** The number that four bytes spell, the first being the lowest; or −1 if they are not all digits. */
function fourDigits(word: number): number {
  if ((((word + 0x46464646) | (word - 0x30303030)) & 0x80808080) !== 0) return -1;
  const digits = word & 0x0f0f0f0f;
  const pairs = (Math.imul(digits, 10) + (digits >> 8)) & 0x00ff00ff;
  return (pairs & 0xff) * 100 + (pairs >> 16);
}

function spelledBy(bytes: Uint8Array, start: number, end: number): number {
  let text = '';
  for (let at = start; at < end; at++) text += String.fromCharCode(bytes[at]);
  return Number(text);
}

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/**
 * Reads numbers such as -12.5e3 from `start`, for as long as `separator` follows each. They go to `into` from place
 * `from`, and the place after each to `ends`. Returns the place after the last. `view` is of the same bytes, or empty.
 * It is one function, since a call for each number would double the time.
 */
export function scanDecimals(
  bytes: Uint8Array,
  view: DataView,
  start: number,
  separator: number,
  into: Float64Array,
  ends: Int32Array,
  from: number,
): number {
  const powers = POWERS;
  const lastWord = view.byteLength - 4;
  for (let k = from, at = start; ; at++) {
    // 1 for a minus. Signs come at random, so a branch here would often be mispredicted.
    const minus = ((bytes[at] ^ 45) - 1) >>> 31;
    at += minus;
    const first = at;
    // The digits go to `head` for as long as it is exact, and the rest to `tail`.
    let head = 0;
    let tail = 0;
    let tailDigits = 0;
    let places = 0;
    let byte = bytes[at];
    for (; byte >= 48 && byte <= 57; byte = bytes[++at]) head = head * 10 + (byte - 48);
    if (at === first) return k;
    if (byte === 46) {
      const fraction = ++at;
      for (; at < lastWord && head < 9e11; at += 4) {
        const four = fourDigits(view.getInt32(at, true));
        if (four < 0) break;
        head = head * 10_000 + four;
      }
      for (byte = bytes[at]; byte >= 48 && byte <= 57; byte = bytes[++at]) {
        if (head < 9e14) head = head * 10 + (byte - 48);
        else {
          tail = tail * 10 + (byte - 48);
          tailDigits++;
        }
      }
      places = at - fraction;
    }
    if ((byte | 32) === 101) {
      const sign = bytes[++at];
      if (sign === 43 || sign === 45) at++;
      const digits = at;
      let exponent = 0;
      for (byte = bytes[at]; byte >= 48 && byte <= 57 && at < digits + 4; byte = bytes[++at])
        exponent = exponent * 10 + (byte - 48);
      if (at === digits) return k;
      places = sign === 45 ? places + exponent : places - exponent;
    }
    let value = Number.NaN;
    if (head < 2 ** 53 && places <= 22 && places >= -22) {
      if (tailDigits === 0) value = places >= 0 ? head / powers[places] : head * powers[-places];
      else if (tailDigits <= 7 && places >= 0) value = divideLong(head, powers[tailDigits], tail, powers[places]);
    }
    if (Number.isNaN(value)) {
      if (at - first > 400) return k;
      value = spelledBy(bytes, first, at);
    }
    into[k] = value * (1 - 2 * minus);
    ends[k++] = at;
    if (byte !== separator) return k;
    if (separator === 44 && bytes[at + 1] === 32) at++;
  }
}

const [NO_VIEW, ONE_VALUE, ONE_END] = [viewOf(new Uint8Array()), new Float64Array(1), new Int32Array(1)];

/** Reads one number at `start` to `into[k]`, and returns the place after it; or −1 if none is there. */
export function scanDecimal(bytes: Uint8Array, start: number, into: Float64Array, k: number): number {
  if (scanDecimals(bytes, NO_VIEW, start, -1, ONE_VALUE, ONE_END, 0) === 0) return -1;
  into[k] = ONE_VALUE[0];
  return ONE_END[0];
}
