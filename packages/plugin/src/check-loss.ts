import type { Loss, Ranking, ScoredQuery } from './loss.js';
import { type CheckOptions, sampleNumbers } from './sample-numbers.js';

const TOLERANCE = 1e-9;
const LARGEST_SIDE = 6;

function* everyRanking(relevant: number, irrelevant: number, start: number[] = []): Generator<Ranking> {
  if (start.length === relevant) {
    yield Int32Array.from(start);
    return;
  }
  for (let a = start.at(-1) ?? 0; a <= irrelevant; a++) yield* everyRanking(relevant, irrelevant, [...start, a]);
}

/** A ranking as letters, best first: R is relevant and x is irrelevant. */
function spell(ahead: Ranking, irrelevant: number): string {
  const letters = Array.from({ length: irrelevant }, () => 'x');
  for (let i = 0; i < ahead.length; i++) letters.splice(i + ahead[i], 0, 'R');
  return `${letters.join('')} (ahead = [${ahead.join(', ')}])`;
}

function findFault(loss: Loss, query: ScoredQuery): string | undefined {
  const shape = { relevant: query.relevant.length, irrelevant: query.irrelevant.length, k: query.k };
  const { definition } = loss;
  const violation = (ahead: Ranking): number => {
    let swaps = 0;
    for (let i = 0; i < ahead.length; i++) {
      for (let j = 0; j < ahead[i]; j++) swaps += query.relevant[i] - query.irrelevant[j];
    }
    return loss.value(ahead, shape) - (2 * swaps) / (shape.relevant * shape.irrelevant);
  };

  let best: Ranking = new Int32Array(shape.relevant);
  const perfect = loss.value(best, shape);
  for (const ahead of everyRanking(shape.relevant, shape.irrelevant)) {
    const value = loss.value(ahead, shape);
    if (!Number.isFinite(value)) return `the ranking ${spell(ahead, shape.irrelevant)} has the loss ${value}`;
    if (value < perfect - TOLERANCE) {
      return `the ranking ${spell(ahead, shape.irrelevant)} has the loss ${value}, below the perfect ranking's ${perfect}`;
    }
    if (violation(ahead) > violation(best)) best = ahead;
    if (!('gain' in definition && definition.depth)) continue;
    const depth = definition.depth(shape);
    const late = ahead.findIndex((a, i) => i + 1 + a > depth && definition.gain(i + 1, i + 1 + a, shape) !== 0);
    if (late >= 0) return `gain(${late + 1}, ${late + 1 + ahead[late]}) is not 0, though the depth is ${depth}`;
  }

  const found = new Int32Array(shape.relevant).fill(-1);
  loss.oracle(query, found);
  if (found.some((a, i) => a < (i > 0 ? found[i - 1] : 0) || a > shape.irrelevant)) {
    return `the oracle gave ahead = [${found.join(', ')}], which must never decrease and must lie in 0 to ${shape.irrelevant}`;
  }
  if (violation(found) >= violation(best) - TOLERANCE) return undefined;
  return (
    `the oracle chose ${spell(found, shape.irrelevant)}, violated by ${violation(found)}, ` +
    `but ${spell(best, shape.irrelevant)} is violated by ${violation(best)}`
  );
}

/**
 * Tests a loss against enumeration of every ranking, on random small queries with ties, smallest first.
 * Throws an error that shows the first counter-example.
 */
export function checkLoss(loss: Loss, { cases = 600, seed = 0 }: CheckOptions = {}): void {
  const next = sampleNumbers(seed);
  for (let index = 0; index < cases; index++) {
    const largest = 1 + Math.floor((LARGEST_SIDE * index) / cases);
    const step = [1 / 64, 1 / 8, 1][index % 3];
    const side = (): Float64Array =>
      Float64Array.from({ length: 1 + Math.floor(next() * largest) }, () => step * (Math.floor(next() * 13) - 6))
        .sort()
        .reverse();
    const query = { relevant: side(), irrelevant: side(), k: 1 + Math.floor(next() * (largest + 1)) };
    let fault: string | undefined;
    try {
      fault = findFault(loss, query);
    } catch (error) {
      fault = `it threw: ${error instanceof Error ? error.message : error}`;
    }
    if (!fault) continue;
    throw new Error(
      `The loss "${loss.name}" fails on relevant scores [${query.relevant.join(', ')}], ` +
        `irrelevant scores [${query.irrelevant.join(', ')}] and k = ${query.k}: ${fault}.`,
    );
  }
}
