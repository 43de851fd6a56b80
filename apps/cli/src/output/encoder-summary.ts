import type { EncoderSettings } from '@mlrank/encoder';

/** How a model turns texts into vectors, if it does. */
export function encoderLines(encoder: EncoderSettings | null): string[] {
  if (!encoder) return [];
  const { name, normalize, queryPrefix, documentPrefix } = encoder;
  const settings = [
    ...(encoder.source === 'function'
      ? ['a function']
      : [encoder.precision, `${encoder.pooling} pooling`, `up to ${encoder.maxTokens} tokens`]),
    normalize && 'normalised',
    queryPrefix && `${JSON.stringify(queryPrefix)} before queries`,
    documentPrefix && `${JSON.stringify(documentPrefix)} before documents`,
  ];
  return [`Texts are embedded by ${name}: ${settings.filter(Boolean).join(', ')}.`];
}
