// For mlrank's own packages. This entry is not public: it may change in any release.

export { type Compared, type Comparison, compareRankings, type PairedGain, type Placed } from './compare.js';
export type { Corpus } from './finalists.js';
export { areaUnderCurve, averagePrecision, hitsAt, ndcgAt, type Placings, reciprocalRank } from './measures.js';
export { searchSources } from './nearest.js';
export { checkSameWidth, checkSimilarity, pointsFor } from './points.js';
export { type QueryScores, scoreQueries } from './score-queries.js';
export { meanOf, meanScores, readCutoffs } from './scores.js';
export { tally, winnerOf } from './vote.js';
