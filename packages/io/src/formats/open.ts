// From a file or a folder to its batches.
import { InputError } from '@mlrank/validate';
import type { BatchReader } from '../batches/batch.js';
import { listedNames } from '../messages.js';
import type { OpenOptions } from '../options.js';
import { beginsWith } from '../sources/bytes.js';
import { type Input, openSource, type PathInput, type Source } from '../sources/source.js';
import { openText, type TextFile } from '../sources/text.js';
import { listZip } from '../sources/zip.js';
import { arrayTable } from './arrays/variables.js';
import type { Format, Opened } from './format.js';
import { openDelimited } from './grid/delimited.js';
import { BINARY_FORMATS, TEXT_FORMATS } from './registry.js';
import { openShards } from './shards.js';
import { refuseUnread, refuseUnreadArchive } from './unread.js';

type TextFormats = readonly Format<TextFile>[];

const ZIP = 'PK\x03\x04';

async function openZip(source: Source, options: OpenOptions, warnings: string[], texts: TextFormats): Promise<Opened> {
  const archive = await source.ranges();
  const entries = await listZip(archive);
  const names = [...entries.keys()];
  if (entries.has('xl/workbook.xml'))
    return (await import('./grid/xlsx.js')).openXlsx(archive, entries, options, warnings);
  if (names.every((name) => name.endsWith('.npy'))) return (await import('./arrays/npz.js')).openNpz(entries);
  refuseUnreadArchive(names);
  if (names.length > 1) {
    throw new InputError(
      `It is a zip archive of ${listedNames(names)}. Unpack it and name one file, or save it as xlsx or CSV.`,
    );
  }
  const inner = await [...entries.values()][0].open();
  if (beginsWith(inner.head, ZIP) || beginsWith(inner.head, '\x1f\x8b'))
    throw new InputError('It is an archive inside an archive. Unpack it first.');
  return openBytes(inner, options, warnings, texts);
}

/** Tells the format from the bytes. */
async function openBytes(
  source: Source,
  options: OpenOptions,
  warnings: string[],
  texts: TextFormats,
): Promise<Opened> {
  refuseUnread(source.head);
  if (beginsWith(source.head, ZIP)) return openZip(source, options, warnings, texts);
  const binary = BINARY_FORMATS.find((format) => format.matches(source, options));
  if (binary) return binary.open(source, options, warnings);
  const file = await openText(source, options.encoding, warnings);
  const text = options.delimiter === undefined ? texts.find((format) => format.matches(file, options)) : undefined;
  return (text?.open ?? openDelimited)(file, options, warnings);
}

export const isTable = (opened: Opened): opened is BatchReader => 'batches' in opened;

/** A table that is already open, as an input for any reader. It has no bytes. */
export function fromTable(name: string, table: BatchReader): Input {
  const input = { name, bytes: new Uint8Array(), table };
  return input;
}

/** A folder is always a table. `texts` are the formats of text to try. */
export async function openInput(
  input: Input,
  options: OpenOptions,
  warnings: string[],
  texts: TextFormats = TEXT_FORMATS,
): Promise<Opened> {
  if ('table' in input) return input.table as BatchReader;
  const files = await (input as Partial<PathInput>).files?.();
  if (!files) return openBytes(await openSource(input), options, warnings, texts);
  return openShards(files, (file, own, notes) => openTable(file, own, notes, texts), options, warnings);
}

export async function openTable(
  input: Input,
  options: OpenOptions,
  warnings: string[],
  texts?: TextFormats,
): Promise<BatchReader> {
  const opened = await openInput(input, options, warnings, texts);
  return isTable(opened) ? opened : arrayTable(opened, options, warnings);
}
