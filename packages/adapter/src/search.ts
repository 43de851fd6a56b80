import type { Dataset, Neighbor, SearchOptions } from '@mlrank/core';
import { knownRows, readExamples, SEARCH_OPTIONS } from '@mlrank/core/internal';
import { searchSources } from '@mlrank/evaluation/internal';
import { indexRange, type RowSource } from '@mlrank/linalg';
import { listAt, packLists, readExclusions } from '@mlrank/relevance';
import { checkOptionNames } from '@mlrank/validate';
import { type Adapter, contentsOf } from './model/adapter.js';
import { findOffsets, movedSource, vectorsFor } from './model/sources.js';

/**
 * The exact k best documents for each query, best first, from vectors as the encoder gave them. A query does not find
 * a document that has both its id and its vector.
 */
export function searchAdapter(adapter: Adapter, options: SearchOptions): Neighbor[][] {
  const contents = contentsOf(adapter);
  const { placing } = contents;
  checkOptionNames('searchAdapter', options, SEARCH_OPTIONS);
  const read = (examples: Dataset, name: string): RowSource =>
    vectorsFor(contents, readExamples(examples, name), examples.featureNames, `the ${name}`);
  const corpus = read(options.corpus, 'corpus');
  const queries = options.queries ? read(options.queries, 'queries') : corpus;
  const askers = options.queries && knownRows(options.queries, queries);
  const { excluded } = readExclusions(knownRows(options.corpus, corpus), askers, options.exclude);
  // A row moves otherwise as a query than as a document, so the search cannot tell that they are one.
  const withItself = (row: number): number[] => [row, ...(excluded ? listAt(excluded, row) : [])];
  return searchSources(
    movedSource(placing, placing.documents, corpus, findOffsets(placing, corpus, options.corpus.ids)),
    movedSource(placing, placing.queries, queries),
    {
      ...options,
      excluded: askers ? excluded : packLists(Array.from(indexRange(0, corpus.rows), withItself)),
      similarity: 'cosine',
    },
  );
}
