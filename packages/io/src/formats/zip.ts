import { inflate, streamed } from '../input.js';
import { damaged, parsedBy } from '../messages.js';

// The directory is read here because a library would copy each stored file, which may be most of the memory in use.

export interface ZipEntry {
  /** A view of the archive. */
  readonly packed: Uint8Array;
  readonly method: number;
  /** The length once unpacked. */
  readonly size: number;
}

// The codes of PKWARE's APPNOTE.
const [END, ZIP64_LOCATOR, ZIP64_EXTRA, UTF8_FLAG] = [0x06054b50, 0x07064b50, 1, 0x800];
const [STORED, DEFLATED] = [0, 8];
const IN_ZIP64 = 0xffffffff;

/** A place outside the archive throws a RangeError. */
function readDirectory(bytes: Uint8Array): Map<string, ZipEntry> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const u16 = (at: number): number => view.getUint16(at, true);
  const u32 = (at: number): number => view.getUint32(at, true);
  const u64 = (at: number): number => Number(view.getBigUint64(at, true));

  /** The unpacked length, the packed length and the place of a file. Those too large for 32 bits are in an extra. */
  function extentOf(at: number): number[] {
    const short = [u32(at + 24), u32(at + 20), u32(at + 42)];
    if (!short.includes(IN_ZIP64)) return short;
    let extra = at + 46 + u16(at + 28);
    while (u16(extra) !== ZIP64_EXTRA) extra += 4 + u16(extra + 2);
    let taken = 0;
    return short.map((value) => (value === IN_ZIP64 ? u64(extra + 4 + 8 * taken++) : value));
  }

  // Only a comment, of up to 64 KB, may follow the end record.
  let end = bytes.length - 22;
  while (u32(end) !== END) if (bytes.length - --end > 22 + 0xffff) throw damaged('zip');
  const end64 = end >= 20 && u32(end - 20) === ZIP64_LOCATOR ? u64(end - 12) : undefined;
  let [left, at] = end64 === undefined ? [u16(end + 8), u32(end + 16)] : [u64(end64 + 32), u64(end64 + 48)];
  const entries = new Map<string, ZipEntry>();
  for (; left > 0; left--, at += 46 + u16(at + 28) + u16(at + 30) + u16(at + 32)) {
    const written = bytes.subarray(at + 46, at + 46 + u16(at + 28));
    const name = u16(at + 8) & UTF8_FLAG ? new TextDecoder().decode(written) : String.fromCharCode(...written);
    if (/\/$|^__MACOSX\/|\.DS_Store$/.test(name)) continue;
    const [size, length, header] = extentOf(at);
    const start = header + 30 + u16(header + 26) + u16(header + 28);
    entries.set(name, { packed: bytes.subarray(start, start + length), method: u16(at + 10), size });
  }
  return entries;
}

/** The files in a zip archive by name, without folders and the extras that macOS adds. */
export function listZip(bytes: Uint8Array): Promise<Map<string, ZipEntry>> {
  return parsedBy('zip', () => readDirectory(bytes));
}

/** A file's bytes. Those of a stored file are not copied. */
export async function unzip({ packed, method, size }: ZipEntry): Promise<Uint8Array> {
  if (method === STORED && packed.length === size) return packed;
  if (method !== DEFLATED) throw damaged('zip');
  const bytes = new Uint8Array(size);
  let at = 0;
  try {
    for await (const chunk of inflate(streamed({ name: '', bytes: packed }), 'deflate-raw')) {
      // This throws if the file is longer than the directory says.
      bytes.set(chunk, at);
      at += chunk.length;
    }
  } catch (error) {
    throw damaged('zip', error);
  }
  if (at < size) throw damaged('zip');
  return bytes;
}
