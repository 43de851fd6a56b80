import { maximizeOverGains } from './gain-oracle.js';
import { checkFields } from './known-fields.js';
import type { GainLossDefinition, Loss, LossDefinition, OracleLossDefinition, QueryShape } from './loss.js';

function fromGain({ gain, depth, normalize, oracle }: GainLossDefinition): Omit<OracleLossDefinition, 'name'> {
  function depthOf(shape: QueryShape): number {
    const stated = depth ? depth(shape) : Infinity;
    if (!(stated >= 0)) throw new RangeError(`its depth is ${stated}, not a rank`);
    return Math.min(Math.floor(stated), shape.relevant + shape.irrelevant);
  }

  function scaleOf(shape: QueryShape, lastRank: number): number {
    if (!normalize) return 1;
    let perfect = 0;
    for (let i = Math.min(shape.relevant, lastRank); i > 0; i--) perfect += gain(i, i, shape);
    return 1 / perfect;
  }

  return {
    value(ahead, shape) {
      const lastRank = depthOf(shape);
      let earned = 0;
      for (let i = 1; i <= shape.relevant && i + ahead[i - 1] <= lastRank; i++) {
        earned += gain(i, i + ahead[i - 1], shape);
      }
      return 1 - earned * scaleOf(shape, lastRank);
    },
    oracle:
      oracle ??
      ((query, ahead) => {
        const shape = { relevant: query.relevant.length, irrelevant: query.irrelevant.length, k: query.k };
        const lastRank = depthOf(shape);
        maximizeOverGains(gain, scaleOf(shape, lastRank), lastRank, query, ahead);
      }),
  };
}

/** Makes a loss from a gain, which gets an exact oracle, or from a value and an oracle of your own. */
export function defineLoss(definition: LossDefinition): Loss {
  const name = definition?.name;
  if (typeof name !== 'string' || name === '') {
    throw new TypeError("A loss needs a name: defineLoss({ name: 'my-loss', gain }).");
  }
  checkFields('loss', definition, ['name', 'module', 'gain', 'depth', 'normalize', 'value', 'oracle']);
  if (definition.module !== undefined && !/^[a-z]{2,}:/.test(definition.module)) {
    throw new TypeError(`The loss "${name}" has module: ${definition.module}. Give a URL, such as import.meta.url.`);
  }
  if ('gain' in definition && typeof definition.gain === 'function') {
    return { name, ...fromGain(definition), definition };
  }
  if ('value' in definition && typeof definition.value === 'function' && typeof definition.oracle === 'function') {
    return { name, value: definition.value, oracle: definition.oracle, definition };
  }
  throw new TypeError(`The loss "${name}" needs a gain function, or both a value function and an oracle function.`);
}
