import type { Adapter, Validated } from '@mlrank/adapter';
import { evaluateAdapterInDetail, measureName } from '@mlrank/adapter/internal';
import type { EvaluateOptions } from '@mlrank/core';
import { describeData } from '@mlrank/core/internal';
import { onSample } from '../sample-queries.js';
import { changeCells, movesTable, table } from '../tables.js';
import { formatCount, printable } from '../text.js';
import { closePage, openPage, scoreCards } from './page.js';

function validationTable(document: Document, { validation, inputs }: Adapter): HTMLElement {
  const kinds: [string, Validated | null][] = [
    ['All', validation],
    ['With no answer judged in training', validation.unseen],
    ['All, keeping the index', validation.keepIndex],
    [`All, at ${formatCount(inputs)} dimensions`, validation.fullLength],
  ];
  const rows = kinds.flatMap(([name, found]) =>
    found ? [[name, ...changeCells(document, found.baseline, found.score), found.gainError.toFixed(3)]] : [],
  );
  return table(document, 'validation', ['Queries', 'Cosine', 'Adapted', 'Change', '±'], rows);
}

function summaryOf({ inputs, outputs, movesDocuments, trainingQueries, settings }: Adapter): string {
  const lengths =
    outputs < inputs ? `from ${formatCount(inputs)} to ${formatCount(outputs)}` : `of ${formatCount(inputs)}`;
  return (
    `An adapter for ${movesDocuments ? 'queries and documents' : 'queries'} ${lengths} dimensions, ` +
    `fitted on ${formatCount(trainingQueries)} judged queries with the ${printable(settings.loss)} loss.`
  );
}

export function renderAdapterReport(adapter: Adapter, options: EvaluateOptions): string {
  const evaluation = onSample(options, (choose) => evaluateAdapterInDetail(adapter, options, choose));
  const page = openPage();
  const { document, card, note } = page;
  const { moves, validation, settings, offsetCount } = adapter;
  const { withOffset, changed, withoutOffset } = evaluation.documents;
  const about = `${evaluation.description} The baseline is plain cosine.`;
  return closePage(
    page,
    [summaryOf(adapter), ...describeData(evaluation.data, options)],
    [...adapter.warnings, ...evaluation.warnings],
    [
      ...Object.values(scoreCards(page, evaluation, options, about)),
      card('Validation', [
        validationTable(document, adapter),
        note(
          `${measureName(settings)} of ${formatCount(validation.queries)} queries held out in training, ± its standard error.`,
        ),
      ]),
      card('Moves', [
        movesTable(document, moves, measureName(settings)),
        offsetCount > 0 &&
          note(
            `In this corpus, ${formatCount(withOffset)} documents get an offset, ${formatCount(changed)} have changed ` +
              `since training, and ${formatCount(withoutOffset)} are new or never had one.`,
          ),
      ]),
    ],
  );
}
