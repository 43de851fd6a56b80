import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { InputError, quote } from '@mlrank/validate';
import type { Repository } from './repository.js';

export interface HubOptions {
  cacheFolder: string;
  /** Called while a file of the model is fetched, with counts of bytes. `total` is 0 if it is not known. */
  onDownload?(progress: { file: string; done: number; total: number }): void;
}

/** The Hub says the same of a model that does not exist and of one that is private. */
export class UnknownModel extends InputError {}
export class HubUnreachable extends Error {}

const NAME = /^\w[\w.-]*(?:\/\w[\w.-]*)?$/;
const REVISION = /^\w[\w.-]*$/;
const MOST_REDIRECTS = 5;
// Marks a file that the Hub does not have, so that a model that was used once needs no network.
const ABSENT = '.absent';

export const isHubName = (name: string): boolean => NAME.test(name) && !name.includes('..');

const endpoint = (): string => (process.env.HF_ENDPOINT || 'https://huggingface.co').replace(/\/+$/, '');

function unreachable(name: string, reason: string): HubUnreachable {
  return new HubUnreachable(
    `The encoder ${quote(name)} must be downloaded once, but ${reason}. Connect and run this again, set HF_ENDPOINT ` +
      'to a mirror, or copy the folder "models" into the cache (MLRANK_CACHE, or ~/.cache/mlrank) from a machine that has used it.',
  );
}

function networkFault(name: string, error: unknown): HubUnreachable {
  const { cause, message } = error as Error & { cause?: NodeJS.ErrnoException };
  return unreachable(name, `the connection to ${endpoint()} failed (${cause?.code ?? cause?.message ?? message})`);
}

async function request(name: string, url: string, init?: RequestInit): Promise<Response> {
  if (/^(?:1|true|yes|on)$/i.test(process.env.HF_HUB_OFFLINE ?? '')) throw unreachable(name, 'HF_HUB_OFFLINE is set');
  const token = process.env.HF_TOKEN;
  const response = await fetch(url, { ...init, headers: token ? { authorization: `Bearer ${token}` } : {} }).catch(
    (error) => Promise.reject(networkFault(name, error)),
  );
  if (response.status < 400 || response.status === 404) return response;
  await response.body?.cancel();
  if (response.status === 401 || response.status === 403) throw unknownModel(name);
  throw unreachable(name, `${endpoint()} answered with status ${response.status}`);
}

function unknownModel(name: string): UnknownModel {
  return new UnknownModel(
    `The encoder ${quote(name)} is not a folder here, and ${endpoint()} offers no such model. Check the spelling, ` +
      'with the owner, as in Xenova/all-MiniLM-L6-v2. For a private or gated model, set HF_TOKEN.',
  );
}

/** The commit that `main` is at. The Hub names it before it redirects to the file itself. */
async function latestCommit(name: string): Promise<string> {
  let url = new URL(`${endpoint()}/${name}/resolve/main/config.json`);
  for (let hop = 0; hop < MOST_REDIRECTS; hop++) {
    const { status, headers } = await request(name, url.href, { method: 'HEAD', redirect: 'manual' });
    if (status === 404) throw unknownModel(name);
    const [commit, location] = [headers.get('x-repo-commit'), headers.get('location')];
    if (commit && REVISION.test(commit)) return commit;
    if (!location || new URL(location, url).origin !== url.origin) break;
    url = new URL(location, url);
  }
  return 'main';
}

/** Writes a file whole or not at all. */
async function save(path: string, content: string | AsyncIterable<Uint8Array>): Promise<void> {
  const part = `${path}.${randomUUID()}.part`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(part, content);
    await rename(part, path);
  } catch (error) {
    await rm(part, { force: true }).catch(() => {});
    if (error instanceof HubUnreachable) throw error;
    throw new Error(
      `${path} cannot be written (${(error as NodeJS.ErrnoException).code}). Set MLRANK_CACHE to a folder with room ` +
        'that you can write to.',
    );
  }
}

/** A model on the Hugging Face Hub. Without a revision, it stays at the commit that this machine first saw. */
export async function hubRepository(
  name: string,
  stated: string | undefined,
  { cacheFolder, onDownload }: HubOptions,
): Promise<Repository & { revision: string }> {
  const home = join(cacheFolder, 'models', name.replace('/', '--'));
  const pointer = join(home, 'main.txt');
  if (stated === undefined && !existsSync(pointer)) await save(pointer, await latestCommit(name));
  const revision = stated ?? (await readFile(pointer, 'utf8'));
  if (!REVISION.test(revision))
    throw new InputError(`The revision of the encoder must be a commit or a tag, but it is ${quote(revision)}.`);
  const folder = join(home, revision);

  async function* chunksOf(file: string, { body, headers }: Response): AsyncGenerator<Uint8Array> {
    const total = headers.has('content-encoding') ? 0 : Number(headers.get('content-length'));
    let done = 0;
    try {
      for await (const chunk of body as unknown as AsyncIterable<Uint8Array>) {
        done += chunk.length;
        onDownload?.({ file, done, total });
        yield chunk;
      }
    } catch (error) {
      throw networkFault(name, error);
    }
  }

  async function fetchFile(file: string): Promise<boolean> {
    const path = join(folder, file);
    if (existsSync(path) || existsSync(path + ABSENT)) return existsSync(path);
    const response = await request(name, `${endpoint()}/${name}/resolve/${revision}/${file}`);
    if (response.ok) {
      await save(path, chunksOf(file, response));
      return true;
    }
    await response.body?.cancel();
    // Every model has this file, so it is the model or the commit that is missing.
    if (file === 'config.json') throw unknownModel(`${name}@${revision}`);
    await save(path + ABSENT, '');
    return false;
  }
  return { name, revision, folder, fetch: fetchFile };
}
