// The directory is read here because a library would copy each stored file, which may be most of the memory in use.
import { checkLimit } from '../limits.js';
import { damaged, parsedBy } from '../messages.js';
import { crc32 } from './crc32.js';
import { inflate } from './inflate.js';
import { chunksOf, partOf, type Ranges, rangesOfBytes, type Source, sourceOfRanges, sourceOfStream } from './source.js';

export interface ZipEntry {
  /** The length once unpacked. */
  readonly size: number;
  open(): Promise<Source>;
}

// The codes of PKWARE's APPNOTE.
const [END, ZIP64_LOCATOR, ZIP64_EXTRA, UTF8_FLAG] = [0x06054b50, 0x07064b50, 1, 0x800];
const [STORED, DEFLATED] = [0, 8];
const IN_ZIP64 = 0xffffffff;
// The end record, the locator before it, and a comment of up to 64 KB after it.
const LONGEST_END: number = 22 + 20 + 0xffff;

/** Little-endian numbers. A place outside the bytes throws a RangeError. */
function numbersOf(bytes: Uint8Array): Record<'u16' | 'u32' | 'u64', (at: number) => number> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return {
    u16: (at) => view.getUint16(at, true),
    u32: (at) => view.getUint32(at, true),
    u64: (at) => Number(view.getBigUint64(at, true)),
  };
}

async function findDirectory({ size, read }: Ranges): Promise<{ count: number; length: number; start: number }> {
  const tail = await read(Math.max(0, size - LONGEST_END), size);
  const { u16, u32, u64 } = numbersOf(tail);
  let end = tail.length - 22;
  while (u32(end) !== END) end--;
  if (end < 20 || u32(end - 20) !== ZIP64_LOCATOR)
    return { count: u16(end + 8), length: u32(end + 12), start: u32(end + 16) };
  const long = numbersOf(await read(u64(end - 12), u64(end - 12) + 56));
  return { count: long.u64(32), length: long.u64(40), start: long.u64(48) };
}

/** The checksum is taken from the reads as they go through the file, and verified by the one that reaches its end. */
function verified({ size, read }: Ranges, checksum: number): Ranges {
  let [seen, crc] = [0, 0];
  return {
    size,
    async read(start: number, end: number): Promise<Uint8Array<ArrayBuffer>> {
      const bytes = await read(start, end);
      if (start <= seen && seen < end) [seen, crc] = [end, crc32(bytes.subarray(seen - start), crc)];
      if (seen === size && crc !== checksum) throw damaged('zip');
      return bytes;
    },
  };
}

async function* unpacked(packed: Ranges, size: number, checksum: number): AsyncIterable<Uint8Array> {
  let [seen, crc] = [0, 0];
  for await (const chunk of inflate(chunksOf(packed), 'deflate-raw', 'zip')) {
    seen += chunk.length;
    if (seen > size) break;
    crc = crc32(chunk, crc);
    if (seen === size && crc !== checksum) throw damaged('zip');
    yield chunk;
  }
  if (seen !== size) throw damaged('zip');
}

async function openEntry(
  archive: Ranges,
  name: string,
  { method, checksum }: { method: number; checksum: number },
  [size, length, header]: number[],
): Promise<Source> {
  const { u16 } = numbersOf(await archive.read(header, header + 30));
  const packed = partOf(archive, header + 30 + u16(26) + u16(28), length);
  if (method === STORED && length === size) return sourceOfRanges(name, verified(packed, checksum));
  // Deflate unpacks no more than 1,032-fold.
  if (method !== DEFLATED || size > 1032 * length) throw damaged('zip');
  const source = await sourceOfStream({ name, open: () => unpacked(packed, size, checksum) });
  async function hold(): Promise<Ranges> {
    checkLimit('binary', size);
    const bytes = new Uint8Array(size);
    let at = 0;
    for await (const chunk of source.chunks()) {
      bytes.set(chunk, at);
      at += chunk.length;
    }
    return rangesOfBytes(bytes);
  }
  let held: Promise<Ranges> | undefined;
  return { ...source, size, ranges: () => (held ??= hold()) };
}

/** The files in a zip archive by name, without folders and the extras that macOS adds. */
export function listZip(archive: Ranges): Promise<Map<string, ZipEntry>> {
  return parsedBy('zip', async () => {
    const { count, length, start } = await findDirectory(archive);
    const bytes = await archive.read(start, start + length);
    const { u16, u32, u64 } = numbersOf(bytes);

    /** The unpacked length, the packed length and the place of a file. Those too large for 32 bits are in an extra. */
    function extentOf(at: number): number[] {
      const short = [u32(at + 24), u32(at + 20), u32(at + 42)];
      if (!short.includes(IN_ZIP64)) return short;
      let extra = at + 46 + u16(at + 28);
      while (u16(extra) !== ZIP64_EXTRA) extra += 4 + u16(extra + 2);
      let taken = 0;
      return short.map((value) => (value === IN_ZIP64 ? u64(extra + 4 + 8 * taken++) : value));
    }

    const entries = new Map<string, ZipEntry>();
    for (let [left, at] = [count, 0]; left > 0; left--, at += 46 + u16(at + 28) + u16(at + 30) + u16(at + 32)) {
      const written = bytes.subarray(at + 46, at + 46 + u16(at + 28));
      const name = u16(at + 8) & UTF8_FLAG ? new TextDecoder().decode(written) : String.fromCharCode(...written);
      if (/\/$|^__MACOSX\/|\.DS_Store$/.test(name)) continue;
      const [packing, extent] = [{ method: u16(at + 10), checksum: u32(at + 16) }, extentOf(at)];
      entries.set(name, { size: extent[0], open: () => openEntry(archive, name, packing, extent) });
    }
    return entries;
  });
}
