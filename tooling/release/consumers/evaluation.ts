import { type Scores, scoreRankings } from '@mlrank/evaluation';

const corpus = { rows: [[0], [10]], labels: ['a', 'b'] };
const queries = { rows: [[1], [2]], labels: ['a', 'b'] };
const { mrr }: Scores = scoreRankings({ corpus, queries, k: 1 });

console.log(JSON.stringify({ mrr }));
