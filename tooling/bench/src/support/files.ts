import type { Judgment } from '@mlrank/core';
import { type Dataset, readDataset, readJudgments } from '@mlrank/io';
import { fromPath } from '@mlrank/io/node';
import type { Labelled } from './data.js';

export async function readVectors(file: string): Promise<Pick<Dataset, 'rows' | 'ids'>> {
  const { rows, ids } = await readDataset(fromPath(file), { labels: 'none' });
  return { rows, ids };
}

export async function readLabelledVectors(file: string): Promise<Labelled> {
  const { rows, labels = [] } = await readDataset(fromPath(file));
  return { rows, labels: labels.map(String) };
}

export const readQrels = async (file: string): Promise<Judgment[]> => (await readJudgments(fromPath(file))).judgments;
