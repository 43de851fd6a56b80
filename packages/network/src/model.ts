// Applying and saving a network, without the trainer.
export { CLIP, rampMean } from './model/inputs.js';
export { applyNetwork, type Network } from './model/network.js';
export { openNetwork, rounded, saveNetwork } from './model/network-file.js';
