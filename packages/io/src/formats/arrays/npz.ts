import type { ZipEntry } from '../../sources/zip.js';
import type { ArrayFile } from './ndarray.js';
import { npyVariable } from './npy.js';
import { withSparseMatrix } from './scipy-sparse.js';

export async function openNpz(entries: ReadonlyMap<string, ZipEntry>): Promise<ArrayFile> {
  const variables: ArrayFile['variables'] = new Map();
  for (const [name, entry] of entries) variables.set(name.slice(0, -4), await npyVariable(await entry.open()));
  return withSparseMatrix({ isMatlab: false, variables });
}
