import { writeFileSync } from 'node:fs';
import { createRandom, type Random } from '@mlrank/linalg';
import { fitMultinom, fitNnet } from '@mlrank/nnet';
import { runR } from './support/programs.js';
import { median as medianOf } from './support/report.js';
import { scratchFile } from './support/scratch.js';

const INPUTS = 20;
const HIDDEN = 20;
const CLASSES = 5;
const RUNS = 5;

interface Problem {
  kind: 'nnet' | 'multinom';
  title: string;
  rows: number[][];
  response: number[];
  start: number[];
  /** Fits our model, and returns its final value. */
  solve(): number;
}

interface Measurement {
  value: number;
  seconds: number[];
}

function normalRows(random: Random, count: number): number[][] {
  return Array.from({ length: count }, () => Array.from({ length: INPUTS }, random.normal));
}

function regression(random: Random): Problem {
  const rows = normalRows(random, 5000);
  const targets = rows.map(([a, b, c, d]) => Math.sin(a) + b * c + 0.5 * d + 0.1 * random.normal());
  const wts = Array.from({ length: HIDDEN * (INPUTS + 2) + 1 }, () => 0.7 * (2 * random.uniform() - 1));
  return {
    kind: 'nnet',
    title: `nnet, 5,000 × ${INPUTS}, size ${HIDDEN}, 100 iterations`,
    rows,
    response: targets,
    start: wts,
    solve: () => fitNnet({ rows, targets }, { size: HIDDEN, linout: true, wts, maxit: 100 }).value,
  };
}

function classification(random: Random): Problem {
  const rows = normalRows(random, 20_000);
  const slopes = normalRows(random, CLASSES);
  // The largest of the scores plus Gumbel noise is a draw from their softmax.
  const labels = rows.map((row) => {
    const scores = slopes.map((slope) =>
      slope.reduce((sum, weight, j) => sum + 0.3 * weight * row[j], -Math.log(-Math.log(random.uniform()))),
    );
    return scores.indexOf(Math.max(...scores));
  });
  // R's multinom takes only a formula, so ours is given one too.
  const table = { ...Object.fromEntries(rows[0].map((_, j) => [`x${j}`, rows.map((row) => row[j])])), y: labels };
  return {
    kind: 'multinom',
    title: `multinom, 20,000 × ${INPUTS}, ${CLASSES} classes`,
    rows,
    response: labels,
    start: [],
    solve: () => fitMultinom({ table, formula: 'y ~ .' }).deviance,
  };
}

function timeOurs({ solve }: Problem): Measurement {
  const measurement: Measurement = { value: Number.NaN, seconds: [] };
  while (measurement.seconds.length < RUNS) {
    const before = performance.now();
    measurement.value = solve();
    measurement.seconds.push((performance.now() - before) / 1000);
  }
  return measurement;
}

function timeR({ kind, rows, response, start }: Problem): Measurement & { version: string } {
  const file = scratchFile('problem.bin');
  writeFileSync(file, Float64Array.from([rows.flat(), response, start].flat()));
  const sizes = [rows.length, INPUTS, RUNS, HIDDEN].map(String);
  const [version, value, ...seconds] = runR('nnet.R', 'nnet', [kind, file, ...sizes]).split(' ');
  return { version, value: Number(value), seconds: seconds.map(Number) };
}

const median = ({ seconds }: Measurement): number => medianOf(seconds);

/** Prints the time that we and R take to fit nnet and multinom to the same data, from the same start. */
export function benchNnet(): void {
  const random = createRandom(0);
  const results = [regression(random), classification(random)].map((problem) => ({
    title: problem.title,
    ours: timeOurs(problem),
    theirs: timeR(problem),
  }));
  console.log(`Whole fits against R's nnet ${results[0].theirs.version}; median of ${RUNS} runs\n`);
  console.log('| Problem | mlrank, s | R, s | Speed-up | mlrank, final value | R, final value |');
  console.log('|---|---:|---:|---:|---:|---:|');
  for (const { title, ours, theirs } of results) {
    const times = [median(ours).toFixed(3), median(theirs).toFixed(3), (median(theirs) / median(ours)).toFixed(1)];
    console.log(`| ${[title, ...times, ours.value.toFixed(4), theirs.value.toFixed(4)].join(' | ')} |`);
  }
  console.log(
    "\nThe final value is nnet's sum of squares and multinom's deviance. R rounds the logistic function beyond ±15, " +
      'so the two paths of nnet can part.',
  );
}
