/** What the name of a column says that it holds. A `user` is the query only where no column is named as one. */
export type Role = 'query' | 'user' | 'item' | 'grade' | 'positive' | 'negative' | 'other';

const NEGATIVE = /^(?:neg|negatives?|irrelevant|dissimilar|rejected|bad|worse)$/;
const POSITIVE = /^(?:pos|positives?|chosen|good|better)$/;
const SUFFIX = /^(?:ids?|no|number|idx|index|key|text|name)$/;

/** By the last word that is not a suffix, so that doc_score is a grade and clicked_doc_id an item. */
const NOUNS: readonly (readonly [Role, RegExp])[] = [
  ['query', /^(?:q|query|queries|question|topic|anchor|search|left)(?:id)?$/],
  ['user', /^(?:user|customer|visitor|u)(?:id)?$/],
  [
    'item',
    /^(?:corpus|doc|document|item|passage|product|answer|candidate|result|movie|url|right)s?(?:id|no)?$|^[dp]id$/,
  ],
  ['grade', /^(?:score|rel|relevance|relevant|grade|label|judge?ment|gain|rating|stars?|rate|ctr|similarity)$/],
  ['grade', /^(?:match|matched|same|similar|duplicate|clicks?|clicked|liked|bought|purchased|count|quantity|weight)$/],
  ['other', /^(?:iter|iteration|rank|position|time|timestamp|ts|date|datetime|at|session|impressions?)$/],
];

const GRADE_PREFIX = /^(?:score|rel(?!ated)|grade|label)/i;

/** Other names are told by how they begin. */
const PREFIXES: readonly (readonly [Role, RegExp])[] = [
  ['query', /^(?:q|topic)/i],
  ['item', /^(?:corpus|doc|item|passage|pid)/i],
  ['grade', GRADE_PREFIX],
];

function wordsOf(name: string): string[] {
  return (
    name
      .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
      .toLowerCase()
      .match(/\p{L}+/gu) ?? []
  );
}

/** The role of a name that is one of the usual words. */
function usualRole(name: string): Role | undefined {
  const words = wordsOf(name);
  if (/^q0$/i.test(name)) return 'other';
  if (words[0] !== 'is' && words.some((word) => NEGATIVE.test(word))) return 'negative';
  if (words[0] !== 'is' && words.some((word) => POSITIVE.test(word))) return 'positive';
  const noun = words.findLast((word) => !SUFFIX.test(word)) ?? '';
  return NOUNS.find(([, pattern]) => pattern.test(noun))?.[0];
}

export function roleOf(name: string): Role | undefined {
  return usualRole(name) ?? PREFIXES.find(([, pattern]) => pattern.test(name))?.[0];
}

export function beginsAsGrade(name: string): boolean {
  return GRADE_PREFIX.test(name);
}

/** Such as doc_id, qid2 and docno, but not a bare id, which numbers the lines. */
export function namesIds(name: string): boolean {
  return /.(?:ids?|no)\d*$|^id[\W_]?[\dab]$/i.test(name);
}

/** Whether these could not be ids. Digits make a name doubtful, since q1 and doc7 are ids too. */
export function isPlainName(name: string): boolean {
  return !/\d/.test(name) && usualRole(name) !== undefined;
}
