import { InputError } from '@mlrank/validate';
import type { TransformerSettings } from '@mlrank/validate/internal';
import type { Tokenizer } from './runtime.js';

export interface Tokens {
  ids: number[];
  isCut: boolean;
  /** The first token that is pooled. */
  pooledFrom: number;
}

// A long text is first tried at this many characters for each token that is kept.
const CHARACTERS_PER_TOKEN = 16;

/** How many special tokens stand before a text, and how many after it. */
function frameOf(tokenizer: Tokenizer): [before: number, after: number] {
  const [framed, bare] = [true, false].map((add_special_tokens) => tokenizer.encode('a', { add_special_tokens }));
  const before = framed.indexOf(bare[0]);
  return [before, framed.length - before - bare.length];
}

/** Cuts as Python's tokenizers do, keeping the closing special tokens. The runtime's own truncation drops them. */
export function tokenizerFor(
  tokenizer: Tokenizer,
  { maxTokens, lowercase, poolsPrefix }: TransformerSettings,
  prefix: string,
): (text: string) => Tokens {
  const encode = (text: string): number[] => tokenizer.encode(lowercase ? text.toLowerCase() : text);
  const [, closing] = frameOf(tokenizer);
  const overhead = encode(prefix).length;
  if (maxTokens <= overhead) {
    throw new InputError(
      `maxTokens must be above the ${overhead} that the prefix and the special tokens take, but it is ${maxTokens}.`,
    );
  }
  const pooledFrom = poolsPrefix || prefix === '' ? 0 : overhead - closing;
  return (text) => {
    const start = text.slice(0, CHARACTERS_PER_TOKEN * maxTokens);
    let ids = encode(prefix + start);
    // With twice the tokens that are kept, a word that the slice has split cannot be among them.
    if (start.length < text.length && ids.length < 2 * maxTokens) ids = encode(prefix + text);
    const isCut = ids.length > maxTokens;
    if (isCut) ids.splice(maxTokens - closing, ids.length - maxTokens);
    return { ids, isCut, pooledFrom };
  };
}
