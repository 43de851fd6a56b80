import type { Random } from '@mlrank/linalg';
import { gunzipSync, gzipSync, unzipSync, zipSync } from 'fflate';

type Mutation = (bytes: Buffer, at: number, random: Random) => Buffer;

const pick = <T>(items: readonly T[], random: Random): T => items[random.integer(items.length)];

/** Lengths and offsets go wrong at the edges of their types, and when they are large but still plausible. */
const INTEGERS = [0, 1, -1, 127, 128, 255, 2 ** 15, 2 ** 16 - 1, 2 ** 24, 2 ** 27, 2 ** 30, 2 ** 31 - 1, -(2 ** 31)];
const NUMERALS = ['0', '-1', '1.5', '65536', '99999999', '4294967296', '1e999', '9'.repeat(30), 'NaN', ''];
const TOKENS = [...'"\'[]{}(),;:\t\n\r \\%#@?\0', '[['.repeat(4000), 'null', '__proto__', '\u2028', '\x1b[2J'];

const splice = (bytes: Buffer, at: number, length: number, inserted: ArrayLike<number> = []): Buffer =>
  Buffer.concat([bytes.subarray(0, at), Uint8Array.from(inserted), bytes.subarray(at + length)]);

const overwrite = (bytes: Buffer, at: number, others: ArrayLike<number>): Buffer =>
  splice(bytes, at, others.length, others).subarray(0, bytes.length);

function someRun(bytes: Buffer, random: Random): Buffer {
  const start = random.integer(bytes.length);
  return bytes.subarray(start, start + 1 + random.integer(32));
}

function changeNumeral(bytes: Buffer, at: number, random: Random): Buffer {
  const found = /\d+/.exec(bytes.toString('latin1', at));
  return found ? splice(bytes, at + found.index, found[0].length, Buffer.from(pick(NUMERALS, random))) : bytes;
}

/** Most keep the length, since a binary file whose parts have moved is refused at its first check. */
const MUTATIONS: readonly Mutation[] = [
  (bytes, at, random) => overwrite(bytes, at, [bytes[at] ^ (1 << random.integer(8))]),
  (bytes, at, random) => overwrite(bytes, at, [bytes[at] + pick([-2, -1, 1, 2], random)]),
  (bytes, at, random) => overwrite(bytes, at, [random.integer(256)]),
  (bytes, at, random) => overwrite(bytes, at & ~3, new Uint8Array(Int32Array.of(pick(INTEGERS, random)).buffer)),
  // A large number in the variable-length form of Thrift and Snappy.
  (bytes, at, random) => overwrite(bytes, at, [...Array(1 + random.integer(4)).fill(0xfe), 1 + random.integer(7)]),
  (bytes, at, random) => overwrite(bytes, at, someRun(bytes, random)),
  (bytes, at, random) => splice(bytes, at, 0, someRun(bytes, random)),
  (bytes, at, random) => splice(bytes, at, 0, Buffer.from(pick(TOKENS, random))),
  (bytes, at, random) => splice(bytes, at, pick([1, 8, bytes.length], random)),
  changeNumeral,
];

function mutateBytes(original: Uint8Array, random: Random): Uint8Array {
  let bytes: Buffer = Buffer.from(original);
  for (let left = pick([1, 1, 2, 3], random); left > 0 && bytes.length > 0; left--) {
    bytes = pick(MUTATIONS, random)(bytes, random.integer(bytes.length), random);
  }
  return bytes;
}

/** A damaged copy. An archive is mostly damaged inside and packed again, or its checksums would shield its contents. */
export function mutate(bytes: Uint8Array, random: Random): Uint8Array {
  const signature = String.fromCharCode(bytes[0], bytes[1]);
  if (random.uniform() < 0.3) return mutateBytes(bytes, random);
  if (signature === '\x1f\x8b') return gzipSync(mutateBytes(gunzipSync(bytes), random), { mtime: 0 });
  if (signature !== 'PK') return mutateBytes(bytes, random);
  const files = unzipSync(bytes);
  const name = pick(Object.keys(files), random);
  return zipSync({ ...files, [name]: mutateBytes(files[name], random) }, { level: 0, mtime: new Date(2000, 0, 1) });
}
