import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, vi } from 'vitest';

/** Runs each test in an empty folder, with an empty cache in `cache`. */
export function useScratch() {
  const start = process.cwd();
  let folder = '';
  beforeEach(() => {
    folder = realpathSync(mkdtempSync(join(tmpdir(), 'mlrank-encoder-')));
    process.chdir(folder);
    vi.stubEnv('MLRANK_CACHE', join(folder, 'cache'));
    for (const name of ['HF_TOKEN', 'HF_HUB_OFFLINE']) vi.stubEnv(name, '');
  });
  afterEach(() => {
    process.chdir(start);
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true });
  });
}
