import { checkOptionNames, describeValue, InputError, quote } from '@mlrank/validate';
import { counted, type EncoderSettings } from '@mlrank/validate/internal';
import { defaultCacheFolder } from './cache-folder.js';
import { type Encoder, encoderOn } from './encoder.js';
import { checkTextOptions, TEXT_OPTIONS, type TextOptions } from './text-options.js';
import { type Entry, VectorCache } from './vector-cache.js';

type Vectors = readonly ArrayLike<number>[];

/** Gives one vector for each text, in the same order. The texts already have their prefix. */
export type EmbedFunction = (texts: string[]) => Vectors | Promise<Vectors>;

export interface FunctionOptions extends TextOptions {
  /** Stands for the function in the cache and in models. Change it whenever the vectors change. */
  name: string;
}

const DEFAULT_BATCH_SIZE = 64;

// What is no number becomes NaN, and is refused with its text.
const toVector = (values: ArrayLike<number>): Float32Array =>
  Float32Array.from(values ?? [], (value) => (typeof value === 'number' ? value : Number.NaN));

/** An encoder from any function, such as a call to your own service. It needs no runtime. */
export function createEncoder(embed: EmbedFunction, options: FunctionOptions): Encoder {
  if (typeof embed !== 'function') {
    throw new InputError(
      `createEncoder takes a function from texts to vectors, but got ${describeValue(embed)}. For a model, use loadEncoder.`,
    );
  }
  checkOptionNames('createEncoder', options ?? {}, ['name', ...TEXT_OPTIONS]);
  if (typeof options?.name !== 'string' || options.name === '') {
    throw new InputError(
      "createEncoder needs a name, under which vectors are cached, as in createEncoder(embed, { name: 'my-model-v1' }).",
    );
  }
  checkTextOptions(options);
  const { name, normalize = false, queryPrefix = '', documentPrefix = '', batchSize = DEFAULT_BATCH_SIZE } = options;
  const settings: EncoderSettings = { source: 'function', name, normalize, queryPrefix, documentPrefix };

  async function* engine(texts: readonly string[], prefix: string): AsyncGenerator<[number, Entry][]> {
    for (let start = 0; start < texts.length; start += batchSize) {
      const batch = texts.slice(start, start + batchSize);
      const vectors = await embed(batch.map((text) => prefix + text));
      if (!Array.isArray(vectors) || vectors.length !== batch.length) {
        const found = Array.isArray(vectors) ? counted(vectors.length, 'vector') : describeValue(vectors);
        throw new InputError(
          `The encoder ${quote(name)} gave ${found} for ${counted(batch.length, 'text')}. Return a list with one vector for each.`,
        );
      }
      yield Array.from(vectors, (vector, at) => [start + at, { vector: toVector(vector), isCut: false }]);
    }
  }
  const { cache = true, cacheFolder = defaultCacheFolder() } = options;
  return encoderOn(engine, settings, cache ? new VectorCache(cacheFolder, settings) : undefined);
}
