import { InputError } from '@mlrank/validate';
import { openDelimited } from './formats/delimited.js';
import { beginsWith, collect, inflate, type StreamedInput } from './input.js';
import { openText } from './lines.js';
import type { OpenOptions } from './options.js';
import type { Records } from './records.js';

export async function gunzipped(input: StreamedInput): Promise<StreamedInput> {
  if (!beginsWith(await collect(input.open(), 2), '\x1f\x8b')) return input;
  return { name: input.name, open: () => inflate(input, 'gzip') };
}

export async function openRecords(input: StreamedInput, options: OpenOptions, warnings: string[]): Promise<Records> {
  const file = await openText(await gunzipped(input), options.encoding, warnings);
  if (file.sample.length === 0) throw new InputError('It is empty.');
  return openDelimited(file, options, warnings);
}
