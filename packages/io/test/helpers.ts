import { readFileSync } from 'node:fs';
import { readDataset } from '@mlrank/io';
import { expect } from 'vitest';

export const file = (name) => ({ name, bytes: readFileSync(new URL(`files/${name}`, import.meta.url)) });
export const text = (content, name = 'data.csv') => ({ name, bytes: Buffer.from(content) });
export const read = (content, options) => readDataset(text(content), options);
export const values = (dataset) => [...dataset.rows.data];
export const refusal = (message) => ({ name: 'InputError', message: expect.stringMatching(message) });

/** What the scripts in files/ write. */
export const X = [1.5, -2, 0, 0.25, 1000, 3, 0, 4, -0.125, 8, 0, 6];
export const WORDS = ['café', '007', 'café', 'b'];
export const CLASSES = ['1', '2', '1', '3'];
