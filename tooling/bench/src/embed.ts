import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { readVectors } from './support/files.js';
import { runCommand } from './support/fresh.js';
import { benchPath } from './support/programs.js';
import { runPython } from './support/python.js';
import { startTable, twoPlaces } from './support/report.js';
import { scratchFile } from './support/scratch.js';

const MODEL = 'all-MiniLM-L6-v2';
const DEFAULT_PARTS = ['scifact/corpus:300', 'cosqa/corpus:600', 'squad-dev/queries:3000'];

/** The least cosine between a vector of the first file and the one with its id in the second. */
async function leastCosine(file: string, reference: string): Promise<string> {
  const [ours, theirs] = await Promise.all([file, reference].map(readVectors));
  const places = new Map(theirs.ids?.map((id, row) => [id, row]));
  const vectorAt = ({ rows: { columns, data } }: typeof ours, row: number): number[] => [
    ...data.subarray(row * columns, (row + 1) * columns),
  ];
  const cosines = (ours.ids ?? []).map((id, row) => {
    const place = places.get(id);
    if (place === undefined) throw new Error(`${reference} has no vector for ${id}.`);
    const [a, b] = [vectorAt(ours, row), vectorAt(theirs, place)];
    return a.reduce((sum, value, j) => sum + value * b[j], 0) / Math.hypot(...a) / Math.hypot(...b);
  });
  if (cosines.length !== ours.rows.rows) throw new Error(`${file} has no ids.`);
  return cosines.reduce((least, cosine) => Math.min(least, cosine)).toFixed(6);
}

/** Gives the command a cache of its own, with the runtime of `npm run setup:runtimes` and the model, but no vectors. */
function prepareCache(): string {
  const runtime = benchPath('../runtimes/node_modules');
  if (!existsSync(runtime)) throw new Error('Run `npm run setup:runtimes` first.');
  symlinkSync(runtime, scratchFile('node_modules'), 'junction');
  const folder = dirname(scratchFile('node_modules'));
  process.env.MLRANK_CACHE = folder;
  writeFileSync(scratchFile('first.txt'), 'This fetches the model.\n');
  runCommand(['embed', scratchFile('first.txt'), '--encoder', `Xenova/${MODEL}`]);
  return join(folder, 'vectors');
}

/** Each part is SET/corpus or SET/queries, and then how many of its first texts to take. */
export async function benchEmbed(vectors?: string, text?: string, ...parts: string[]): Promise<void> {
  if (!vectors || !text) {
    throw new Error(
      `Give a folder with SET/corpus.npz from ${MODEL}, one with SET/corpus.jsonl.gz, and any parts, such as ${DEFAULT_PARTS[0]}.`,
    );
  }
  const cached = prepareCache();
  const [source, ours, theirs] = ['texts.jsonl', 'ours.npz', 'theirs.npz'].map(scratchFile);
  const row = startTable(`${MODEL} in float32: the whole embed command, against sentence-transformers' encode alone`, [
    'Texts',
    'Count',
    'Cut',
    'Seconds',
    'Seconds: peer',
    'Time ratio',
    'Seconds: again',
    'Least cosine: peer',
    'Least cosine: stored',
  ]);
  for (const [part, count] of (parts.length > 0 ? parts : DEFAULT_PARTS).map((each) => each.split(':'))) {
    const all = String(gunzipSync(readFileSync(join(text, `${part}.jsonl.gz`))));
    const lines = all.trim().split('\n', count ? Number(count) : undefined);
    writeFileSync(source, lines.join('\n'));
    rmSync(cached, { recursive: true });
    const command = ['embed', source, '--encoder', `Xenova/${MODEL}`, '-o', ours, '--json'];
    const [first, again] = [runCommand(command), runCommand(command)];
    const model = `sentence-transformers/${MODEL}`;
    const peer = runPython<{ seconds: number }>('sentence_encoder', { model, source, target: theirs });
    row(
      part,
      lines.length,
      JSON.parse(first.output).cut,
      ...[first.seconds, peer.seconds, first.seconds / peer.seconds, again.seconds].map(twoPlaces),
      await leastCosine(ours, theirs),
      await leastCosine(ours, join(vectors, `${part}.npz`)),
    );
  }
}
