import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { crc32 } from 'node:zlib';
import type { EncoderSettings } from '@mlrank/validate/internal';

/** A text's vector, before it is normalised. */
export interface Entry {
  vector: Float32Array;
  isCut: boolean;
}

// A file is a CRC-32 of the rest, a word that says whether the text was cut, and the vector.
const HEADER_WORDS = 2;

const digest = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 32);

/** What a vector depends on, besides its text and prefix. A folder that has moved is still the same encoder. */
function identityOf(settings: EncoderSettings): unknown[] {
  if (settings.source === 'function') return [settings.source, settings.name];
  const { source, name, revision, precision, pooling, poolsPrefix, lowercase, maxTokens } = settings;
  return [source, source === 'hub' ? name : '', revision, precision, pooling, poolsPrefix, lowercase, maxTokens];
}

/**
 * One file for each text, so there is no index to hold in memory and no lock between processes. A file that a kill
 * or a full disk has cut short fails its checksum, and its text is embedded again.
 */
export class VectorCache {
  /** Why vectors are no longer being kept, if they are not. */
  failure?: string;
  private readonly folder: string;

  constructor(cacheFolder: string, settings: EncoderSettings) {
    this.folder = join(cacheFolder, 'vectors', digest(identityOf(settings)));
  }

  private pathOf(prefix: string, text: string): string {
    const key = digest([prefix, text]);
    return join(this.folder, key.slice(0, 2), key.slice(2));
  }

  get(prefix: string, text: string): Entry | undefined {
    let bytes: Uint8Array;
    try {
      bytes = new Uint8Array(readFileSync(this.pathOf(prefix, text)));
    } catch {
      return undefined;
    }
    if (bytes.length <= 4 * HEADER_WORDS || bytes.length % 4 !== 0) return undefined;
    const [checksum, isCut] = new Uint32Array(bytes.buffer, 0, HEADER_WORDS);
    if (checksum !== crc32(bytes.subarray(4))) return undefined;
    return { vector: new Float32Array(bytes.buffer, 4 * HEADER_WORDS), isCut: isCut === 1 };
  }

  set(prefix: string, text: string, { vector, isCut }: Entry): void {
    if (this.failure) return;
    const words = new Uint32Array(HEADER_WORDS + vector.length);
    new Float32Array(words.buffer).set(vector, HEADER_WORDS);
    words[1] = Number(isCut);
    words[0] = crc32(words.subarray(1));
    const path = this.pathOf(prefix, text);
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, words);
    } catch (error) {
      this.failure =
        `Vectors cannot be kept in ${this.folder} (${(error as NodeJS.ErrnoException).code}), so another run will ` +
        'embed these texts again. Set MLRANK_CACHE to a folder with room that you can write to.';
    }
  }
}
