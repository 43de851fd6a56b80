import { InputError } from '@mlrank/validate';
import { openDelimited } from './formats/delimited.js';
import { looksLikeJson, openJson } from './formats/json.js';
import { parseMat } from './formats/mat.js';
import { parseNpy } from './formats/npy.js';
import { looksLikeSvmlight, openSvmlight } from './formats/svmlight.js';
import { type ArrayFile, arrayRecords } from './formats/variables.js';
import { listZip, unzip } from './formats/zip.js';
import { beginsWith, collect, inflate, type StreamedInput, streamed } from './input.js';
import { checkLimit } from './limits.js';
import { openText, type TextFile } from './lines.js';
import { listedNames } from './messages.js';
import type { OpenOptions } from './options.js';
import type { Records } from './records.js';

const SAVE_AS_V7 = 'Save it again with save -v7.';
const REFUSED: readonly (readonly [signature: string, reason: string])[] = [
  ['\x89HDF', `It is an HDF5 file. From Python, save it as .npz; from MATLAB or Octave: ${SAVE_AS_V7}`],
  ['# Created by Octave', `It is in Octave's own text format. ${SAVE_AS_V7}`],
  ['Octave-1-', `It is in Octave's own binary format. ${SAVE_AS_V7}`],
  ['\xd0\xcf\x11\xe0', 'It is an old .xls workbook, or has a password. Save it as .xlsx without one, or as CSV.'],
  ['ARROW1', 'It is an Arrow or Feather file. Save it as Parquet.'],
  ['RDX', 'It is an R workspace. Save the data with write.csv.'],
  ['X\n\0\0\0', 'It is an R object. Save the data with write.csv.'],
];

/** Reads the rows of a text file. */
type TextReader = (file: TextFile, name: string) => Records | Promise<Records>;

async function gunzipped(input: StreamedInput): Promise<StreamedInput> {
  if (!beginsWith(await collect(input.open(), 2), '\x1f\x8b')) return input;
  return { name: input.name, open: () => inflate(input, 'gzip') };
}

async function openZip(
  bytes: Uint8Array<ArrayBuffer>,
  options: OpenOptions,
  warnings: string[],
  readText?: TextReader,
): Promise<Records | ArrayFile> {
  const entries = await listZip(bytes);
  const names = [...entries.keys()];
  const size = [...entries.values()].reduce((sum, entry) => sum + entry.size, 0);
  if (entries.has('xl/workbook.xml')) {
    checkLimit('workbook', size);
    return (await import('./formats/xlsx.js')).openXlsx(bytes.buffer, options, warnings);
  }
  const isNpz = names.every((name) => name.endsWith('.npy'));
  if (!isNpz && names.length > 1) {
    throw new InputError(
      `It is a zip archive of ${listedNames(names)}. Unpack it and name one file, or save it as xlsx or CSV.`,
    );
  }
  checkLimit('binary', size);
  const files: [string, Uint8Array][] = [];
  for (const [name, entry] of entries) files.push([name, await unzip(entry)]);
  if (isNpz)
    return { isMatlab: false, variables: new Map(files.map(([name, file]) => [name.slice(0, -4), parseNpy(file)])) };
  const [name, inner] = files[0] ?? [];
  if (!inner || beginsWith(inner, 'PK') || beginsWith(inner, '\x1f\x8b')) {
    throw new InputError('It is an archive inside an archive. Unpack it first.');
  }
  return openFile(streamed({ name, bytes: inner }), options, warnings, readText);
}

/** Tells the format from the bytes. The libraries for xlsx and Parquet are loaded only when needed. */
export async function openFile(
  packed: StreamedInput,
  options: OpenOptions,
  warnings: string[],
  readText?: TextReader,
): Promise<Records | ArrayFile> {
  const input = await gunzipped(packed);
  const head = await collect(input.open(), 128);
  const whole = async (): Promise<Uint8Array<ArrayBuffer>> =>
    input.readAll ? new Uint8Array(await input.readAll()) : collect(input.open());
  const refusal = REFUSED.find(([signature]) => beginsWith(head, signature));
  if (refusal) throw new InputError(refusal[1]);
  if (beginsWith(head, '\x93NUMPY')) return { isMatlab: false, variables: new Map([['', parseNpy(await whole())]]) };
  if (/^MATLAB \d\.\d MAT-file/.test(String.fromCharCode(...head.subarray(0, 20)))) {
    return { isMatlab: true, variables: await parseMat(await whole()) };
  }
  if (beginsWith(head, 'PK\x03\x04')) return openZip(await whole(), options, warnings, readText);
  if (beginsWith(head, 'PAR1\x15')) return (await import('./formats/parquet.js')).openParquet((await whole()).buffer);
  const file = await openText(input, options.encoding, warnings);
  if (readText) return readText(file, input.name);
  if (options.delimiter === undefined) {
    if (looksLikeJson(file, input.name)) return openJson(file, input.name);
    if (looksLikeSvmlight(file)) return openSvmlight(file, options, warnings);
  }
  return openDelimited(file, options, warnings);
}

export async function openRecords(input: StreamedInput, options: OpenOptions, warnings: string[]): Promise<Records> {
  const file = await openFile(input, options, warnings);
  return 'scan' in file ? file : arrayRecords(file, options, warnings);
}
