import { InputError, quote } from '@mlrank/validate';
import { checkEncoderSettings, type EncoderSettings } from '@mlrank/validate/internal';
import type { Dataset, RankingData } from './data.js';

// Data may carry fields of the caller's own, and one of those may be named encoder.
function settingsOf({ encoder }: Dataset): EncoderSettings | undefined {
  const isOurs = typeof encoder === 'object' && encoder !== null && 'queryPrefix' in encoder;
  return isOurs ? checkEncoderSettings(encoder) : undefined;
}

/**
 * The encoder that a model keeps, with the prefix that each side had in training. Rows that query one another had
 * only one.
 */
export function encoderOf({ corpus, queries }: RankingData): EncoderSettings | null {
  const settings = settingsOf(corpus);
  if (!settings) return null;
  const documentPrefix = String(corpus.prefix ?? settings.documentPrefix);
  if (!queries) return { ...settings, documentPrefix, queryPrefix: documentPrefix };
  const asked = settingsOf(queries) ?? settings;
  if (asked.name !== settings.name) {
    throw new InputError(
      `The corpus was embedded by ${quote(settings.name)} and the queries by ${quote(asked.name)}, but a model keeps ` +
        'one encoder. Use the same for both, or leave the field encoder out of the corpus.',
    );
  }
  return { ...settings, documentPrefix, queryPrefix: String(queries.prefix ?? asked.queryPrefix) };
}
