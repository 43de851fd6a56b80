/** The size of a network, and how it is trained. */
export interface Shape {
  ramps: number;
  hidden: number;
  /** Of each member. */
  outputs: number;
  /** The rows that rank one another in a step, and the most steps. */
  batchSize: number;
  steps: number;
  /** τ in the training score τ·cosine. */
  temperature: number;
  /** AdamW's rate and decay. */
  rate: number;
  decay: number;
  /** The shares of the hidden units, and of the features, that a row does without in training. */
  dropout: number;
  inputDropout: number;
  /** What each unit of a gate costs. The larger it is, the more features drop out. */
  lambda: number;
  /** Where the gate of an input starts if it tells nothing by itself. At 1, all start open. */
  leastGate: number;
}

// With more numbers than this, a row is a vector or an image, whose features mean little one by one.
const WIDE = 128;
// Beyond the fewest that can place a step, each ramp needs this many rows, or it fits noise.
const [FEWEST_RAMPS, MOST_RAMPS, ROWS_PER_RAMP] = [6, 16, 150];
// With this many rows for each number, the network can find by itself which of them matter.
const ROWS_PER_NUMBER = 20;
const FEWEST_EPOCHS = 15;

const SHARED = { temperature: 3, decay: 0.2, dropout: 0.15 };
const FOR_TABLES = {
  hidden: 192,
  outputs: 32,
  batchSize: 128,
  steps: 1200,
  rate: 0.01,
  inputDropout: 0,
  lambda: 0.002,
};
const FOR_VECTORS = {
  hidden: 512,
  outputs: 64,
  batchSize: 384,
  steps: 500,
  rate: 0.004,
  inputDropout: 0.1,
  lambda: 0.001,
};

// So many vectors are slow to overfit, and repay a long, gentle run.
const MANY_VECTORS = 20_000;
const FOR_MANY_VECTORS = {
  ...FOR_VECTORS,
  batchSize: 192,
  steps: 10_000,
  temperature: 6,
  rate: 0.0015,
  decay: 0.1,
  lambda: 0.0001,
};

/** `numbers` counts the features that are not indicators. */
export function shapeFor(queries: number, numbers: number): Shape {
  const isWide = numbers > WIDE;
  const usual = !isWide ? FOR_TABLES : queries < MANY_VECTORS ? FOR_VECTORS : FOR_MANY_VECTORS;
  return {
    ...SHARED,
    ...usual,
    ramps: isWide ? 0 : Math.max(FEWEST_RAMPS, Math.min(MOST_RAMPS, Math.floor(queries / ROWS_PER_RAMP))),
    leastGate: isWide ? 1 : Math.min(1, queries / (ROWS_PER_NUMBER * numbers)),
    steps: Math.max(usual.steps, Math.ceil((FEWEST_EPOCHS * queries) / usual.batchSize)),
  };
}

/** The same without ramps, and held more loosely: for classes that slanted, smooth borders part. */
export const smoothed = (shape: Shape): Shape => ({ ...shape, ramps: 0, decay: 0.03, dropout: 0.05, lambda: 0.0003 });
