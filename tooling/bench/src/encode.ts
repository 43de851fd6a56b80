import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { runPython } from './support/python.js';
import { startTable } from './support/report.js';

/** Makes vectors for the other benchmarks from SET/corpus.jsonl.gz and SET/queries.jsonl.gz. */
export function encodeSets(model?: string, text?: string, vectors?: string, ...sets: string[]): void {
  if (!model || !text || !vectors || sets.length === 0) {
    throw new Error('Give a Hugging Face model, the folder of texts, a folder for the vectors, and one or more sets.');
  }
  // The E5 models were trained with these words before each text.
  const prefixes = /\be5\b/.test(model) ? { corpus: 'passage: ', queries: 'query: ' } : { corpus: '', queries: '' };
  const row = startTable(`Vectors from ${model}`, ['File', 'Rows', 'Seconds']);
  for (const set of sets) {
    mkdirSync(join(vectors, set), { recursive: true });
    for (const [part, prefix] of Object.entries(prefixes)) {
      const [source, target] = [join(text, set, `${part}.jsonl.gz`), join(vectors, set, `${part}.npz`)];
      const { rows, processSeconds } = runPython<{ rows: number }>('encode', { model, prefix, source, target });
      row(target, rows, processSeconds.toFixed(0));
    }
  }
}
