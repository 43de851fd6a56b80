import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '@mlrank/validate';

/** The files of one model. */
export interface Repository {
  name: string;
  /** Where its files are, or are put. */
  folder: string;
  /** Whether it has this file, which is then in the folder. */
  fetch(file: string): Promise<boolean>;
}

export const folderRepository = (folder: string): Repository => ({
  name: folder,
  folder,
  fetch: async (file) => existsSync(join(folder, file)),
});

export async function readText(repository: Repository, file: string): Promise<string | undefined> {
  return (await repository.fetch(file)) ? readFile(join(repository.folder, file), 'utf8') : undefined;
}

export async function readJson<T>(repository: Repository, file: string): Promise<T | undefined> {
  const text = await readText(repository, file);
  try {
    return text === undefined ? undefined : (JSON.parse(text) ?? undefined);
  } catch {
    throw new InputError(`${join(repository.folder, file)} is not valid JSON. Delete it, and get it again.`);
  }
}
