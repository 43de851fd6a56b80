import { fileURLToPath } from 'node:url';

/** This file is one folder below the package's root, both as source and when built. */
export const WINE_PATH: string = fileURLToPath(new URL('../data/wine.csv', import.meta.url));
