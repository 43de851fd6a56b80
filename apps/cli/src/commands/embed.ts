import type { Dataset } from '@mlrank/io';
import {
  type BatchColumn,
  type OutputBatch,
  type OutputField,
  readDatasetParts,
  type ValueField,
  vectorColumn,
} from '@mlrank/io/internal';
import { fromPath } from '@mlrank/io/node';
import { type DataFlags, type RecordFlags, type SideFlags, stated, TRANSFORM_FORMATS } from '../flags.js';
import { readingOptions } from '../input/examples.js';
import { inputPaths } from '../input/ranking-data.js';
import { Embedding, encoderFor, flatten } from '../input/text/embedding.js';
import { openTexts, type TextFile } from '../input/text/text-file.js';
import { checkDestination } from '../output/destination.js';
import { type GivenColumn, leadingColumns, metadataColumns } from '../output/given-columns.js';
import { type ShowProgress, withProgress } from '../output/progress.js';
import { chooseFormat, writeRecords } from '../output/records.js';
import type { Terminal } from '../terminal.js';

interface EmbedFlags extends DataFlags, RecordFlags, SideFlags {
  batchSize?: number;
  threads?: number;
}

function givenColumns(part: Dataset, { labelSeparator }: DataFlags): GivenColumn[] {
  const given = { ...part, numbers: [] };
  const names = { id: part.idColumn ?? 'id', label: part.labelColumn ?? 'label' };
  return [...leadingColumns(given, names, labelSeparator), ...metadataColumns(given)];
}

/** The field that holds the cells of both. */
function widened(known: ValueField | undefined, field: ValueField): ValueField {
  if (!known) return field;
  const isNumeric = [known, field].every(({ type }) => type === 'integer' || type === 'number');
  const type = known.type === field.type ? known.type : isNumeric ? 'number' : 'text';
  return { ...known, type, isList: known.isList || field.isList };
}

/**
 * The file is read twice, and never held. The first reading finds its faults, its length and the types of its columns,
 * which some formats state before any row. The second embeds it.
 */
export async function embedCommand(path: string, flags: EmbedFlags, terminal: Terminal): Promise<void> {
  await checkDestination(flags, [path, ...inputPaths(flags)]);
  const format = chooseFormat(flags, TRANSFORM_FORMATS, terminal);
  const options = { ...readingOptions(flags), labels: 'optional', metadata: format !== 'npy' } as const;
  const file = (await openTexts(fromPath(path), options, { flags, side: flags.side })) as TextFile;
  terminal.warn(file.warnings);
  async function* parts(): AsyncIterable<{ texts: string[]; given: GivenColumn[] }> {
    for await (const part of readDatasetParts(file.input, { ...options, ...file.options })) {
      terminal.warn(part.warnings);
      yield { texts: file.take(part.rows.rows), given: givenColumns(part, flags) };
    }
  }

  const known = new Map<string, ValueField>();
  let rows = 0;
  for await (const { texts, given } of parts()) {
    rows += texts.length;
    for (const { field } of given) known.set(field.name, widened(known.get(field.name), field));
  }
  const [before, after] = [true, false].map((leads) => [...known.values()].filter(({ role }) => !!role === leads));
  const encoder = await encoderFor({ ...flags, textBatch: flags.batchSize }, undefined, terminal);
  const embedding = new Embedding(encoder, flags.side, rows, terminal);
  const summary = { dimensions: 0, encoder: encoder.settings, cut: 0, cached: 0 };

  async function* batchesOf(show?: ShowProgress): AsyncGenerator<OutputBatch> {
    for await (const { texts, given } of parts()) {
      const { data, columns: width } = flatten((await embedding.embed(texts, show)).rows);
      Object.assign(summary, { dimensions: width }, stated(embedding.counts, 'cut', 'cached'));
      function columnOf({ name }: ValueField): BatchColumn | undefined {
        const values = given.find(({ field }) => field.name === name)?.values;
        return values && { kind: 'mixed', values };
      }
      const vectors = vectorColumn(data, texts.length, width);
      yield { rows: texts.length, columns: [...before.map(columnOf), vectors, ...after.map(columnOf)] };
    }
    embedding.report(file.input.name, file.columns());
  }
  async function write(show?: ShowProgress): Promise<void> {
    // The first batch shows how long the vectors are.
    const rest = batchesOf(show);
    const first = await rest.next();
    async function* batches(): AsyncIterable<OutputBatch> {
      yield first.value;
      yield* rest;
    }
    const vector: OutputField = { name: 'vector', type: 'vector', width: summary.dimensions, bits: 32 };
    const fields = [...before, vector, ...after];
    await writeRecords({ fields, batches: batches(), rows, summary }, format, flags, terminal);
  }
  // A bar would be drawn among the rows.
  await (terminal.isScreen(flags.output) ? write() : withProgress(terminal, write));
}
