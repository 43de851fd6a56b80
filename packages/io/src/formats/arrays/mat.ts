// MAT-files of level 5. Only the first bytes of each variable are read until it is wanted.
import { InputError } from '@mlrank/validate';
import { damaged } from '../../messages.js';
import { collect } from '../../sources/bytes.js';
import { inflate } from '../../sources/inflate.js';
import { chunksOf, partOf, type Ranges, type Source } from '../../sources/source.js';
import { parseHeader, parseMatrix } from './mat-matrix.js';
import type { ArrayFile } from './ndarray.js';

const [MATRIX, COMPRESSED] = [14, 15];
// Flags, up to 32 lengths and a name.
const HEADER_BYTES = 4096;

/** The type and the length with which an element begins. */
function tagOf(bytes: Uint8Array, isBigEndian: boolean): number[] {
  if (bytes.length < 8) throw damaged('.mat');
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  return [view.getUint32(0, !isBigEndian), view.getUint32(4, !isBigEndian)];
}

/** The bytes of a variable, or at least the first `enough`. */
async function readVariable(stored: Ranges, type: number, isBigEndian: boolean, enough: number): Promise<Uint8Array> {
  if (type === MATRIX) return stored.read(0, Math.min(enough, stored.size));
  if (type !== COMPRESSED) throw damaged('.mat');
  const bytes = await collect(inflate(chunksOf(stored), 'deflate', '.mat'), enough);
  const [inner, length] = tagOf(bytes, isBigEndian);
  if (inner !== MATRIX) throw damaged('.mat');
  return bytes.subarray(8, 8 + length);
}

export async function openMat(source: Source): Promise<ArrayFile> {
  const { head } = source;
  const mark = String.fromCharCode(head[126], head[127]);
  if (mark !== 'IM' && mark !== 'MI') throw damaged('.mat');
  const isBigEndian = mark === 'MI';
  if (head[isBigEndian ? 124 : 125] !== 1) {
    throw new InputError("It is a v7.3 MAT-file, which cannot be read. Save it again with save('data.mat', '-v7').");
  }
  const file = await source.ranges();
  const variables: ArrayFile['variables'] = new Map();
  for (let at = 128; at < file.size; ) {
    const [type, length] = tagOf(await file.read(at, Math.min(file.size, at + 8)), isBigEndian);
    if (at + 8 + length > file.size) throw damaged('.mat');
    const stored = partOf(file, at + 8, length);
    at += 8 + length + (type === COMPRESSED ? 0 : -length & 7);
    const first = await readVariable(stored, type, isBigEndian, HEADER_BYTES);
    if (first.length === 0) continue;
    const { name, shape, kind, refusal } = parseHeader(first, isBigEndian);
    // MATLAB keeps the insides of objects in a variable without a name.
    if (name === '') continue;
    variables.set(
      name,
      refusal ?? {
        kind,
        shape: kind === 'text' ? shape.slice(0, 1) : shape,
        load: async () => parseMatrix(await readVariable(stored, type, isBigEndian, Infinity), isBigEndian),
      },
    );
  }
  return { isMatlab: true, variables };
}
