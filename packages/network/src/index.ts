export { type Shape, shapeFor } from './training/shape.js';
export { type Embed, type TrainedNetwork, trainNetwork } from './training/train-network.js';
