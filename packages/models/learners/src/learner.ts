import type { Label } from '@mlrank/formula';
import { readTrainingData, responseMatrix } from '@mlrank/formula/internal';
import { type DenseMatrix, type MatrixLike, toMatrix, toRows } from '@mlrank/linalg';
import { InputError, modelHeader, openModelFile, type SavedFields } from '@mlrank/validate';

/** The rows and columns that one member of a bag is fitted to. */
export type Sample =
  { rows: number[][]; targets: number[] } | { rows: number[][]; labels: Label[]; levels: readonly Label[] };

/** A fitted learner. Any of mlrank's statistical models is one. It is saved as JSON.stringify would save it. */
export interface Member {
  /** For regression: one number, or one list of one number, for each row. */
  predict?(rows: number[][]): ArrayLike<number> | number[][];
  /** For classes: each row's probability for each of `levels`. */
  probabilities?(rows: number[][]): MatrixLike;
  /** The classes of `probabilities`, if they are not the sample's `levels`. */
  readonly levels?: readonly Label[];
  readonly warnings?: readonly string[];
}

export interface Learner {
  /** Saved with the bag, so that it is opened by the same learner. */
  readonly name: string;
  fit(sample: Sample, seed: number): Member;
  /** Opens a saved member. Only `loadBag` needs it. */
  load?(saved: unknown): Member;
}

/** A stock learner, as functions of its parameters. Targets are one column, or an indicator for each class. */
interface Recipe<Parameters extends object> {
  name: string;
  fit(x: DenseMatrix, targets: DenseMatrix, isClasses: boolean): Parameters;
  open(fields: SavedFields, width: number): Parameters;
  outputs(parameters: Parameters, x: DenseMatrix): DenseMatrix;
}

export function stockLearner<Parameters extends object>(recipe: Recipe<Parameters>): Learner {
  const { name } = recipe;
  function member(parameters: Parameters, width: number): Member & { toJSON(): unknown } {
    function outputs(rows: number[][]): number[][] {
      const x = toMatrix(rows);
      if (x.rows > 0 && x.columns !== width) {
        throw new InputError(`The rows have ${x.columns} columns, but this ${name} was fitted to ${width}.`);
      }
      return toRows(recipe.outputs(parameters, x));
    }
    return {
      predict: outputs,
      probabilities: outputs,
      toJSON: () => ({ ...modelHeader(name, 1), width, ...parameters }),
    };
  }
  return {
    name,
    fit(sample) {
      const { x, response } = readTrainingData(sample, {}, { owner: `The ${name} learner`, options: [] });
      return member(recipe.fit(x, responseMatrix(response), response.type === 'factor'), x.columns);
    },
    load(saved) {
      const fields = openModelFile(saved, name, 1);
      const width = fields.count('width');
      return member(recipe.open(fields, width), width);
    },
  };
}
