import { columnDots, type DenseMatrix, identity, rowRange, scaleColumns } from '@mlrank/linalg';
import { type Factor, principalRows } from '@mlrank/solver';
import { InputError } from '@mlrank/validate';
import type { Metric } from '../model/metric.js';
import type { FeatureMap } from './feature-map.js';
import type { Plan } from './plan.js';

function reshape(factor: DenseMatrix, from: Metric, diagonal: boolean): DenseMatrix {
  if (from.diagonal === diagonal) return factor;
  if (from.diagonal) return scaleColumns(identity(factor.columns), factor.data);
  return { rows: 1, columns: factor.columns, data: columnDots(factor, factor).map(Math.sqrt) };
}

/** An earlier metric as a factor on the solver's features, as nearly as the new form allows. */
export function warmStart(earlier: Metric, { inputs, blocks }: FeatureMap, { settings }: Plan): Factor {
  const describe = ({ scaling, kernels, basis }: FeatureMap['inputs']): string =>
    `${scaling.scale.length} features` +
    (kernels.length > 0
      ? `, the kernels ${kernels.map((kernel) => kernel.settings.type).join(', ')}`
      : ' and no kernel') +
    (basis ? ` and ${basis.rows} basis rows` : '');
  const [had, has] = [describe(earlier), describe(inputs)];
  if (had !== has) {
    throw new InputError(
      `The model to start from has ${had}, but this training has ${has}. Match them, or start afresh.`,
    );
  }
  if (earlier.basis?.data.some((value, at) => value !== inputs.basis?.data[at])) {
    throw new InputError(
      'The kernel model to start from has other basis rows. Give the same data, landmarks and seed, or start afresh.',
    );
  }
  const units = inputs.scaling.scale.map((scale, j) => scale / earlier.scaling.scale[j]);
  const factor = {
    diagonal: settings.diagonal,
    blocks: earlier.factors.map((block, index) => {
      const shaped = reshape(block, earlier, settings.diagonal);
      return blocks[index].fromModel(inputs.kernels.length > 0 ? shaped : scaleColumns(shaped, units));
    }),
  };
  const rows = factor.blocks.reduce((sum, block) => sum + block.rows, 0);
  if (settings.diagonal || rows <= (settings.dimensions ?? rows)) return factor;
  const each = Math.floor((settings.dimensions as number) / blocks.length);
  return {
    diagonal: false,
    blocks: principalRows(factor, 0).blocks.map((block) => rowRange(block, 0, Math.min(each, block.rows))),
  };
}
