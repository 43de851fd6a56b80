import { readFileSync } from 'node:fs';
import { type EvaluateOptions, evaluate, loadModel, type Scores } from '@mlrank/core';
import { BACKENDS } from './backends.js';
import { runCommand } from './fresh.js';
import { scratchFile } from './scratch.js';
import { typical } from './typical.js';

/** For each back end, the time of a whole `mlrank tune` command, and the test scores of its model. */
export function runTune(parameters: readonly string[], test: EvaluateOptions): (Scores & { seconds: number })[] {
  const file = scratchFile('tuned.json');
  return BACKENDS.map((backend) => {
    const { seconds } = typical(() => runCommand(['tune', ...parameters, '-o', file], backend));
    return { seconds, ...evaluate(loadModel(readFileSync(file, 'utf8')), test) };
  });
}
