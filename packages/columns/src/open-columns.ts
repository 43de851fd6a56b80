import type { SavedFields } from '@mlrank/validate';
import type { Column } from './column.js';
import { CYCLES, type Cycle, DATE_ORDERS } from './dates.js';

function openColumn(fields: SavedFields): Column {
  const name = fields.text('name');
  const kind = fields.choice('kind', ['number', 'yes/no', 'date', 'category', 'unused']);
  const gaps = { gaps: fields.count('gaps'), marksGaps: fields.boolean('marksGaps') };
  if (kind === 'unused') return { name, kind, ...gaps };
  if (kind === 'category')
    return { name, kind, levels: [...fields.texts('levels')], rare: fields.count('rare'), ...gaps };
  const fill = fields.number('fill');
  if (kind === 'yes/no') return { name, kind, fill, ...gaps };
  if (kind === 'number') return { name, kind, fill, words: [...fields.texts('words')], ...gaps };
  const cycles = [...fields.texts('cycles')] as Cycle[];
  if (!cycles.every((cycle) => Object.hasOwn(CYCLES, cycle))) fields.refuse('cycles', 'some of year, week and day');
  return { name, kind, order: fields.choice('order', DATE_ORDERS), fill, cycles, ...gaps };
}

/** Reads the field `columns` of a model file, which is the list as JSON. */
export const openColumns = (file: SavedFields): Column[] => file.objects('columns').map(openColumn);
