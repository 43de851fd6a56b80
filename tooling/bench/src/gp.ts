import { createGp } from '@mlrank/gp';
import { createRandom } from '@mlrank/linalg';
import { runPython } from './support/python.js';
import { median } from './support/report.js';

const ROWS = 1000;
const INPUTS = 5;
const RUNS = 9;

interface Problem {
  rows: number[][];
  targets: number[];
  weights: number[];
  runs: number;
}

interface Measurement {
  name: string;
  seconds: number[];
  error: number;
  gradient: number[];
}

function createProblem(): Problem {
  const random = createRandom(0);
  const rows = Array.from({ length: ROWS }, () => Array.from({ length: INPUTS }, random.normal));
  const targets = rows.map(([a, b, c]) => Math.sin(a) + b * c + 0.1 * random.normal());
  const inweights = Array.from({ length: INPUTS }, (_, i) => -0.5 * i);
  return { rows, targets, weights: [-1, -3, ...inweights, 0.5], runs: RUNS };
}

function measureOurs({ rows, targets, weights, runs }: Problem): Measurement {
  // The objective keeps nothing between calls: each builds and factorises the covariance matrix anew.
  const objective = createGp({ rows, targets }).objective();
  const gradient = new Float64Array(weights.length);
  let error = Number.NaN;
  const seconds = Array.from({ length: runs }, () => {
    const start = performance.now();
    error = objective(Float64Array.from(weights), gradient);
    return (performance.now() - start) / 1000;
  });
  return { name: 'mlrank', seconds, error, gradient: Array.from(gradient) };
}

/** Prints the time that we and scikit-learn take for a Gaussian process's likelihood and gradient. */
export function benchGp(): void {
  const problem = createProblem();
  const [ours, peer] = [measureOurs(problem), runPython<Measurement>('gp', problem)];
  console.log(`Gaussian process likelihood and gradient, n = ${ROWS}, d = ${INPUTS}; median of ${RUNS} runs\n`);
  console.log('| Program | Milliseconds | ½(ln det C + tᵀC⁻¹t) | Gradient norm |\n|---|---:|---:|---:|');
  for (const { name, seconds, error, gradient } of [ours, peer]) {
    const cells = [name, (1000 * median(seconds)).toFixed(0), error.toFixed(8), Math.hypot(...gradient).toFixed(8)];
    console.log(`| ${cells.join(' | ')} |`);
  }
  const gap = Math.max(...ours.gradient.map((slope, i) => Math.abs(slope - peer.gradient[i])));
  const ratio = median(peer.seconds) / median(ours.seconds);
  console.log(
    `\nmlrank runs at ${ratio.toFixed(1)} times the speed. The gradients differ by at most ${gap.toExponential(1)}.`,
  );
}
