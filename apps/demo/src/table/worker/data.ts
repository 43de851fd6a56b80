import { type Dataset, InputError } from '@mlrank/core';
import { type DatasetOptions, type Input, readDataset } from '@mlrank/io';
import { createRandom } from '@mlrank/linalg';
import { pickRows } from '@mlrank/report/internal';
import digitsTest from '../../../../../tooling/fixtures/data/digits-test.csv?url';
import digitsTrain from '../../../../../tooling/fixtures/data/digits-train.csv?url';
import noiseTest from '../../../../../tooling/fixtures/data/wine-noise-test.csv?url';
import noiseTrain from '../../../../../tooling/fixtures/data/wine-noise-train.csv?url';
import wineTest from '../../../../../tooling/fixtures/data/wine-test.csv?url';
import wineTrain from '../../../../../tooling/fixtures/data/wine-train.csv?url';
import { fetchInput, fileInput } from '../../shared/inputs.js';
import type { SetName, Source } from '../messages.js';

/** Every row has one label and an id. */
export interface Split {
  corpus: Dataset;
  queries: Dataset;
  areDigits: boolean;
  warnings: string[];
}

const SETS: Record<SetName, [training: string, test: string]> = {
  wine: [wineTrain, wineTest],
  'wine-noise': [noiseTrain, noiseTest],
  digits: [digitsTrain, digitsTest],
};
const HELD_OUT_SHARE = 0.2;

async function readLabelled(
  input: Input,
  options: DatasetOptions,
  rowNoun: string,
): Promise<{ data: Dataset; labels: string[]; warnings: string[] }> {
  const { rows, labels, ids, featureNames, labelColumn, idColumn, droppedRows, lines, notes, warnings } =
    await readDataset(input, { ...options, lines: true });
  if (!labels || Array.isArray(labels[0])) {
    throw new InputError(`${input.name}: this page needs one label for each row. The mlrank command also takes lists.`);
  }
  const dropped = new Set(droppedRows);
  const places = Array.from({ length: rows.rows + dropped.size }, (_, row) => row).filter((row) => !dropped.has(row));
  const names = ids ?? places.map((row) => `${rowNoun} ${row + 1}`);
  const all = { rows, labels, ids: names, featureNames, labelColumn, idColumn, lines, notes };
  const kept = [...labels.keys()].filter((row) => labels[row] !== null);
  const texts = kept.map((row) => String(labels[row]));
  if (kept.length === labels.length) return { data: all, labels: texts, warnings };
  warnings.push(`${input.name}: Rows without a label are left out.`);
  return { data: pickRows(all, kept), labels: texts, warnings };
}

async function fetchPart(url: string, rowNoun: string): Promise<Dataset> {
  return (await readLabelled(await fetchInput(url, 'data.csv'), {}, rowNoun)).data;
}

/** A fifth of each class, at random. A class of one or two rows stays whole. */
function holdOut(labels: string[]): Set<number> {
  const classes = new Map<string, number[]>(labels.map((label) => [label, []]));
  for (const [row, label] of labels.entries()) classes.get(label)?.push(row);
  const random = createRandom(0);
  return new Set(
    [...classes.values()].flatMap((rows) => random.shuffle(rows).slice(0, Math.round(HELD_OUT_SHARE * rows.length))),
  );
}

export async function loadSplit(source: Source): Promise<Split> {
  if ('set' in source) {
    const [training, test] = SETS[source.set];
    const [corpus, queries] = await Promise.all([fetchPart(training, 'row'), fetchPart(test, 'test row')]);
    return { corpus, queries, areDigits: source.set === 'digits', warnings: [] };
  }
  const { file, options } = source;
  const { data, labels, warnings } = await readLabelled(await fileInput(file), options, 'row');
  const heldOut = holdOut(labels);
  if (heldOut.size === 0) {
    throw new InputError(
      `${file.name}: no label has the three rows that it takes to hold one out. Check that the label column holds classes.`,
    );
  }
  const part = (isHeldOut: boolean): Dataset =>
    pickRows(
      data,
      [...labels.keys()].filter((row) => heldOut.has(row) === isHeldOut),
    );
  return { corpus: part(false), queries: part(true), areDigits: false, warnings };
}
