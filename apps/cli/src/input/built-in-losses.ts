import type { Loss } from '@mlrank/plugin';
import * as losses from '../losses.js';

/** Sorted, since bundlers differ in the order that they give a module's exports. */
export const BUILT_IN_LOSSES: readonly Loss[] = Object.values(losses).sort((a, b) => (a.name < b.name ? -1 : 1));

export const LOSS_NAMES: string = BUILT_IN_LOSSES.map(({ name }) => name).join(', ');
