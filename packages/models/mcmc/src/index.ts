export type { Chain, ChainOptions, ChainStart, ChainState } from './chain.js';
export { type HmcChain, type HmcOptions, hmc } from './hmc.js';
export { type MetropOptions, metrop } from './metrop.js';
