import type { GroupPrior } from '@mlrank/glm';
import { toVector } from '@mlrank/linalg';
import { checkNumber, checkOptionNames } from '@mlrank/validate';
import { checkShape, type MlpShape } from './mlp.js';

/** The inverse variances of w1, b1, w2 and b2. */
export interface MlpPriorOptions extends MlpShape {
  /** A list gives each input a group of its own, for automatic relevance determination. */
  aw1: number | ArrayLike<number>;
  ab1: number;
  aw2: number;
  ab2: number;
}

/** A prior with the groups w1 (or the weights from each input), b1, w2 and b2. */
export function mlpPrior(options: MlpPriorOptions): GroupPrior {
  checkOptionNames('mlpPrior', options, ['nin', 'nhidden', 'nout', 'aw1', 'ab1', 'aw2', 'ab2']);
  const [nin, nhidden, nout] = checkShape(options);
  const check = (name: string, value: unknown): number => checkNumber(name, value, { min: 0 });
  const inputAlphas =
    typeof options.aw1 === 'object'
      ? Array.from(toVector(options.aw1, 'aw1', { length: nin, each: 'input' }), (value, i) =>
          check(`aw1[${i}]`, value),
        )
      : [check('aw1', options.aw1)];
  const alpha = [...inputAlphas, ...(['ab1', 'aw2', 'ab2'] as const).map((name) => check(name, options[name]))];
  const groupOfWeight = [
    ...Array.from({ length: nin * nhidden }, (_, at) => at % inputAlphas.length),
    ...[nhidden, nhidden * nout, nout].flatMap((count, i) => new Array<number>(count).fill(inputAlphas.length + i)),
  ];
  return { alpha, index: groupOfWeight.map((group) => alpha.map((_, g) => (g === group ? 1 : 0))) };
}
