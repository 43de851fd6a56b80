import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { findSamples, makeCase } from './cases.js';
import { type Caps, supervise } from './supervise.js';

/** A sample is a few kilobytes, and takes milliseconds. The time allows for starting Node on a busy machine. */
const CAPS: Caps = { seconds: 10, megabytes: 512 };

const { values } = parseArgs({
  options: { cases: { type: 'string' }, seed: { type: 'string' }, only: { type: 'string' } },
});
const [count, seed] = [Number(values.cases ?? 100_000), Number(values.seed ?? 0)];
const samples = findSamples(values.only);
if (samples.length === 0 || ![count, seed].every((value) => Number.isInteger(value) && value >= 0)) {
  console.error('Give whole numbers for --cases and --seed, and for --only a pattern that a sample matches.');
  process.exit(2);
}

const reader = fileURLToPath(new URL('reader.js', import.meta.url));
const tally = { read: 0, refused: 0, faults: 0 };
let folder: string | undefined;
for await (const [index, verdict] of supervise(reader, count, { samples, seed }, CAPS)) {
  tally[typeof verdict === 'string' ? verdict : 'faults']++;
  if (typeof verdict === 'string') continue;
  const damaged = makeCase(samples, seed, index);
  folder ??= mkdtempSync(join(tmpdir(), 'mlrank-fuzz-'));
  const path = join(folder, `${index}-${damaged.name}`);
  writeFileSync(path, damaged.bytes);
  console.log(`${damaged.reader} of ${path}\n  ${verdict.fault.trim().replaceAll('\n', '\n  ')}\n`);
}
console.log(
  `${samples.length} samples, seed ${seed}: ${tally.read} read, ${tally.refused} refused, ${tally.faults} faults`,
);
process.exitCode = tally.faults > 0 ? 1 : 0;
