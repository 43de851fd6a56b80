import { defineLoss, type Loss, type LossDefinition } from '@mlrank/plugin';

/** A loss as source text, with its answers to a few queries, by which a copy is checked. */
export interface PortableLoss {
  values: Record<string, unknown>;
  functions: Record<string, string>;
  answers: string;
}

function answersOf(loss: Loss, k: number): string {
  const side = (length: number, step: number): Float64Array => Float64Array.from({ length }, (_, i) => (2 - i) * step);
  const answers = [0, 0.01, 0.3].flatMap((step) =>
    [1, 4, 9].map((relevant) => {
      const ahead = new Int32Array(relevant);
      loss.oracle({ relevant: side(relevant, step), irrelevant: side(12, 0.7 * step), k }, ahead);
      return [...ahead, loss.value(ahead, { relevant, irrelevant: 12, k })];
    }),
  );
  return answers.join();
}

/** Undefined for a loss that cannot be sent. */
export function packLoss(loss: Loss, k: number): PortableLoss | undefined {
  try {
    const fields = Object.entries(loss.definition);
    const functions = fields.filter(([, value]) => typeof value === 'function');
    return {
      values: structuredClone(Object.fromEntries(fields.filter(([, value]) => typeof value !== 'function'))),
      functions: Object.fromEntries(functions.map(([name, value]) => [name, String(value)])),
      answers: answersOf(loss, k),
    };
  } catch {
    return undefined;
  }
}

function revive(source: string): unknown {
  try {
    return new Function(`'use strict'; return (${source});`)();
  } catch {
    // A method's source is valid only inside an object.
    return Object.values(new Function(`'use strict'; return { ${source} };`)())[0];
  }
}

/** Throws, now or when the loss is used, if its functions need anything from outside their own text. */
export function unpackLoss({ values, functions, answers }: PortableLoss, k: number): Loss {
  const revived = Object.entries(functions).map(([name, source]) => [name, revive(source)]);
  const loss = defineLoss({ ...values, ...Object.fromEntries(revived) } as LossDefinition);
  if (answersOf(loss, k) !== answers) throw new Error('The copy of the loss gives other answers.');
  return loss;
}
