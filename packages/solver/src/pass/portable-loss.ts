import { defineLoss, type Loss, type LossDefinition } from '@mlrank/plugin';

/** A loss on its way to a thread: by the address of its module where it has one, or else as source text. */
export interface PortableLoss {
  id: number;
  values: Pick<LossDefinition, 'name' | 'module'>;
  functions: Record<string, string>;
  /** Its answers to a few queries, by which a copy is checked. */
  answers: string;
}

// The number of relevant items of each of those queries, and the step between its scores.
const PROBES = [
  [1, 0.01],
  [4, 0],
  [9, 0.3],
];

let lastId = 0;
const packed = new WeakMap<Loss, PortableLoss>();
// A thread keeps its copies, which by then are compiled.
const unpacked = new Map<number, Loss>();

function answersOf(loss: Loss): string {
  const side = (length: number, step: number): Float64Array => new Float64Array(length).map((_, i) => (2 - i) * step);
  const answers = PROBES.map(([relevant, step]) => {
    const [ahead, k] = [new Int32Array(relevant), 3];
    loss.oracle({ relevant: side(relevant, step), irrelevant: side(12, 0.7 * step), k }, ahead);
    return `${ahead} ${loss.value(ahead, { relevant, irrelevant: 12, k })}`;
  });
  return answers.join();
}

/** Undefined for a loss that cannot be sent. */
export function packLoss(loss: Loss): PortableLoss | undefined {
  try {
    const fields = Object.entries(loss.definition);
    const texts = fields.flatMap(([name, value]) => (typeof value === 'function' ? [[name, String(value)]] : []));
    const values = structuredClone(Object.fromEntries(fields.filter(([, value]) => typeof value !== 'function')));
    const portable = { id: ++lastId, values, functions: Object.fromEntries(texts), answers: answersOf(loss) };
    if (packed.get(loss)?.answers !== portable.answers) packed.set(loss, portable as PortableLoss);
    return packed.get(loss);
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

async function definitionOf({ values, functions }: PortableLoss): Promise<LossDefinition> {
  const exported = values.module ? await import(values.module).catch(() => ({})) : {};
  // What a CommonJS module exports is under `default`.
  const candidates: (Partial<Loss> | undefined)[] = Object.values({ ...exported.default, ...exported });
  const found = candidates.find((candidate) => typeof candidate === 'object' && candidate?.name === values.name);
  const revived = (): unknown[][] => Object.entries(functions).map(([name, source]) => [name, revive(source)]);
  return found?.definition ?? found ?? { ...values, ...Object.fromEntries(revived()) };
}

/** Throws, now or when the loss is used, if it came as text and needs anything from outside that text. */
export async function unpackLoss(portable: PortableLoss): Promise<Loss> {
  const loss = unpacked.get(portable.id) ?? defineLoss(await definitionOf(portable));
  if (answersOf(loss) !== portable.answers) throw new Error('The copy of the loss gives other answers.');
  unpacked.set(portable.id, loss);
  return loss;
}
