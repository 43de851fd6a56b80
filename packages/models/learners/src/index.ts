export type { Label, ModelData, Table } from '@mlrank/formula';
export { type BagOptions, fitBag } from './bag.js';
export { type Aggregate, type BagModel, loadBag } from './bag-model.js';
export { fitIcr, type IcrModel, type IcrOptions, loadIcr } from './icr.js';
export { fitKnn3, type Knn3Model, type Knn3Options, loadKnn3, type Metric } from './knn3.js';
export type { Learner, Member, Sample } from './learner.js';
export type { OutOfBag } from './out-of-bag.js';
export { type TreeOptions, treeLearner } from './tree.js';
