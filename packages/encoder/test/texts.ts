export const jsonLines = (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join('');

/** Files of a search whose queries have another word for each topic than its documents do, and of labelled texts. */
export function helpCentre({ topics = 8, queries = 120 } = {}) {
  const [asks, range] = [['how', 'why', 'fix', 'help', 'where'], (length) => [...new Array(length).keys()]];
  const askOf = (i) => `${asks[i % asks.length]} ${asks[Math.floor(i / 7) % asks.length]}`;
  const qrels = (from, to) => range(to - from).map((i) => `q${from + i} 0 d${(from + i) % topics} 1\n`);
  const tickets = range(60).map((i) => `${askOf(i)} topic${i % 3} case${i},kind${i % 3}\n`);
  return {
    'corpus.jsonl': jsonLines(range(topics).map((t) => ({ _id: `d${t}`, title: `Part${t}`, text: `About topic${t}` }))),
    'queries.jsonl': jsonLines(range(queries).map((i) => ({ _id: `q${i}`, text: `${askOf(i)} gadget${i % topics}` }))),
    'train.qrels': qrels(0, 0.75 * queries).join(''),
    'test.qrels': qrels(0.75 * queries, queries).join(''),
    'tickets.csv': `text,label\n${tickets.join('')}`,
  };
}
