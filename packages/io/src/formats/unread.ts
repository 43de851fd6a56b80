// Formats that are not read. Each is named, with the way to convert it.
import { InputError } from '@mlrank/validate';
import { beginsWith } from '../sources/bytes.js';

type Test = (head: Uint8Array) => boolean;

const at =
  (offset: number, ...signatures: string[]): Test =>
  (head) =>
    signatures.some((signature) => beginsWith(head.subarray(offset), signature));

const both =
  (one: Test, other: Test): Test =>
  (head) =>
    one(head) && other(head);

/** For a signature that could also begin a text. */
const isBinary: Test = (head) => head.some((byte) => byte < 9);

/** MAT 4 has no signature. A variable begins with a code, its rows, its columns, a flag, and the length of its name. */
function isMat4(head: Uint8Array): boolean {
  if (head.length < 22) return false;
  const view = new DataView(head.buffer, head.byteOffset, head.length);
  return [true, false].some((isLittleEndian) => {
    const [code, isComplex, length] = [0, 12, 16].map((place) => view.getUint32(place, isLittleEndian));
    const name = String.fromCharCode(...head.subarray(20, 20 + Math.min(length, 64)));
    const isCode = (isLittleEndian ? /^[1-5]?[0-2]$/ : /^10[0-5][0-2]$/).test(String(code));
    return isCode && isComplex < 2 && /^[A-Za-z]\w*\0$/.test(name);
  });
}

const SAVE_AS_V7 = 'Save it again with save -v7.';
const packedWith = (method: string, program: string): string =>
  `It is compressed with ${method}. Unpack it first, or pipe it in from ${program} -dc and give - as the file.`;
const forPandas = (what: string, reader: string): string =>
  `It is ${what}. Save the table as Parquet, as with pandas.${reader}(…).to_parquet(…).`;

const UNREAD_FORMATS: readonly (readonly [test: Test, reason: string])[] = [
  [at(0, '\x28\xb5\x2f\xfd'), packedWith('Zstandard', 'zstd')],
  [both(at(0, 'BZh'), at(4, '1AY&SY')), packedWith('bzip2', 'bzip2')],
  [at(0, '\xfd7zXZ\0'), packedWith('xz', 'xz')],
  [at(0, '\x04\x22\x4d\x18'), packedWith('LZ4', 'lz4')],
  [at(0, '7z\xbc\xaf\x27\x1c'), 'It is a 7-Zip archive. Unpack it, and name a file or a folder.'],
  [at(0, 'Rar!\x1a\x07'), 'It is a RAR archive. Unpack it, and name a file or a folder.'],
  [at(257, 'ustar\0', 'ustar  \0'), 'It is a tar archive. Unpack it, and name a file or a folder.'],
  [at(0, '\x89HDF'), `It is an HDF5 file. From Python, save it as .npz; from MATLAB or Octave: ${SAVE_AS_V7}`],
  [at(0, 'CDF\x01', 'CDF\x02', 'CDF\x05'), 'It is a NetCDF file. Save its array with numpy.save.'],
  [isMat4, `It is a MAT-file of version 4. Load it in MATLAB or Octave. ${SAVE_AS_V7}`],
  [at(0, '# Created by Octave'), `It is in Octave's own text format. ${SAVE_AS_V7}`],
  [at(0, 'Octave-1-'), `It is in Octave's own binary format. ${SAVE_AS_V7}`],
  [
    at(0, '\x80\x02', '\x80\x03', '\x80\x04', '\x80\x05'),
    'It is a Python pickle, which is not safe to open. Save an array with numpy.save, or a table with to_parquet.',
  ],
  [
    at(0, 'SQLite format 3\0'),
    'It is an SQLite database. Export a table, as with sqlite3 -header -csv FILE "select …".',
  ],
  [both(at(8, 'DUCK'), isBinary), "It is a DuckDB database. Export a table, as with COPY … TO 'table.parquet'."],
  [both(at(0, 'FEA1'), isBinary), 'It is a Feather file of version 1. Save it again as version 2, or as Parquet.'],
  [both(at(0, 'ORC'), (head) => head[3] < 32 && isBinary(head)), forPandas('an ORC file', 'read_orc')],
  [at(0, 'Obj\x01'), 'It is an Avro file. Save the table as Parquet or JSON Lines.'],
  [at(0, '<stata_dta>'), forPandas('a Stata file', 'read_stata')],
  [at(0, '$FL2@(#)', '$FL3@(#)'), forPandas('an SPSS file', 'read_spss')],
  [at(12, '\xc2\xea\x81\x60\xb3\x14\x11\xcf'), forPandas('a SAS file', 'read_sas')],
  [
    both(at(0, 'IxF2', 'IxFI', 'IxMp', 'IxM2', 'IwFl', 'IwPQ', 'IHNf'), isBinary),
    'It is a FAISS index. Save its vectors with numpy.save(…, index.reconstruct_n(0, index.ntotal)).',
  ],
  [
    at(0, '\xd0\xcf\x11\xe0'),
    'It is an old .xls workbook, or has a password. Save it as .xlsx without one, or as CSV.',
  ],
  [at(0, 'RDX2\n', 'RDX3\n'), 'It is an R workspace. Save the data with write.csv.'],
  [at(0, 'X\n\0\0\0'), 'It is an R object. Save the data with write.csv.'],
  [at(0, '%PDF-'), 'It is a PDF document. Save its table as CSV.'],
  [
    at(0, 'version https://git-lfs.github.com/spec/'),
    'It is a Git LFS pointer, and not the data. Fetch the file with git lfs pull.',
  ],
];

/** Those that are zip archives, by a file that they hold. */
const UNREAD_ARCHIVES: readonly (readonly [entry: RegExp, reason: string])[] = [
  [
    /(?:^|\/)data\.pkl$/,
    'It is a PyTorch file, which is not safe to open. Save the tensor with safetensors or numpy.save.',
  ],
  [/^META-INF\/manifest\.xml$/, 'It is an OpenDocument file. Save it as xlsx or CSV.'],
  [/^xl\/workbook\.bin$/, 'It is a binary .xlsb workbook. Save it as xlsx or CSV.'],
];

export function refuseUnread(head: Uint8Array): void {
  const found = UNREAD_FORMATS.find(([test]) => test(head));
  if (found) throw new InputError(found[1]);
}

export function refuseUnreadArchive(names: readonly string[]): void {
  const found = UNREAD_ARCHIVES.find(([entry]) => names.some((name) => entry.test(name)));
  if (found) throw new InputError(found[1]);
}
