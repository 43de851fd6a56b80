import { gzipSync } from 'node:zlib';
import { readJudgments, readPairs } from '@mlrank/io';
import { describe, expect, it } from 'vitest';
import { file, read, refusal, text } from './helpers.js';

async function linesOf(input) {
  const { judgments, warnings } = await readJudgments(typeof input === 'string' ? text(input) : input);
  return { lines: judgments.map(({ query, item, grade }) => `${query}>${item}=${grade}`).join(' '), warnings };
}

const quietly = (lines) => ({ lines, warnings: [] });

describe('graded pairs', () => {
  it.each([
    '007 0 d,1 2\nq2  Q0\t9 -1\n',
    'query-id\tcorpus-id\tscore\r\n007\td,1\t2\r\nq2\t9\t-1\r\n',
    '# note\n007\t0\td,1\t2\n\nq2\t0\t9\t-1\nq2\t0\t9\t-1',
    'score,doc,query\n2,"d,1",007\n-1,9,q2\n',
  ])('are read from %j', async (content) => {
    expect((await readJudgments(text(content))).judgments).toEqual([
      { query: '007', item: 'd,1', grade: 2 },
      { query: 'q2', item: '9', grade: -1 },
    ]);
  });

  it.each([
    ['no header', 'q,a,1\nq,b,0\n'],
    ['spaces', 'q a 1\nq b 0\n'],
    ['a header above TREC', 'topic iteration docno relevance\nq 0 a 1\nq 0 b 0\n'],
    ['matches', 'left,right,match\nq,a,1\nq,b,0\n'],
    ['two columns of one kind', 'id1,id2,is_duplicate\nq,a,yes\nq,b,No\n'],
    ['words without a header', 'q,a,true\nq,b,false\n'],
    ['words that could be a header', 'q,a,relevant\nq,b,irrelevant\n'],
    ['a header that could be a grade', 'id1,id2,match\nq,a,match\nq,b,non-match\n'],
    ['an index and a time', ',userId,movieId,rating,timestamp\n0,q,a,1.0,964982703\n1,q,b,0.0,964981247\n'],
    ['text beside ids', 'query,query_id,doc_text,doc_id,label\n"why, then",q,so,a,1\n"why, then",q,no,b,0\n'],
    ['a user beside the query', 'user,query,url,clicked\nu,q,a,1\nu,q,b,0\n'],
    ['a session as the query', 'session_id,doc_id,label\nq,a,1\nq,b,0\n'],
    ['an item whose name is like a negative', 'query,bad_id,score\nq,a,1\nq,b,0\n'],
    ['a grade whose name is like a rank', 'qid,docid,rel_rank\nq,a,1\nq,b,0\n'],
    ['JSON Lines', '{"query-id":"q","corpus-id":"a","score":1}\n{"corpus-id":"b","query-id":"q","score":0}\n'],
    ['JSON records', '[{"query":"q","item":"a","grade":true},{"query":"q","item":"b","grade":false}]'],
    ['JSON rows', '[["q","a",1],["q","b",0]]'],
    ['JSON columns', '{"query":["q","q"],"item":["a","b"],"grade":[1,0]}'],
    ["pandas' columns", '{"query":{"0":"q","1":"q"},"item":{"0":"a","1":"b"},"grade":{"0":1,"1":0}}'],
    ["pandas' index", '{"0":{"query":"q","item":"a","grade":1},"1":{"query":"q","item":"b","grade":0}}'],
    ["pandas' split", '{"columns":["query","item","grade"],"index":[0,1],"data":[["q","a",1],["q","b",0]]}'],
    ["pytrec_eval's dictionary", '{"q":{"a":1,"b":0}}'],
  ])('are read with %s', async (_, content) => {
    expect(await linesOf(content)).toEqual(quietly('q>a=1 q>b=0'));
  });

  it('are read from Parquet and gzip', async () => {
    expect(await linesOf(file('pandas-clicks.parquet'))).toEqual(quietly('7>a=1 7>007=0 4611686018427387905>a=1'));
    expect(await linesOf({ name: 'a.gz', bytes: gzipSync('q 0 a 2\n') })).toEqual(quietly('q>a=2'));
  });

  it('keep rates and stars as they are', async () => {
    expect(await linesOf('query,doc,ctr\nq,a,0.8\nq,b,12%\n')).toEqual(quietly('q>a=0.8 q>b=0.12'));
    expect(await linesOf('user;item;stars\nq;a;4,5\nq;b;1\n')).toEqual(quietly('q>a=4.5 q>b=1'));
  });

  it('keep ids that are numbers in JSON exact', async () => {
    expect(await linesOf('{"10":{"9007199254740993":1,"2":3}}')).toEqual(quietly('10>9007199254740993=1 10>2=3'));
  });

  it('keep the highest grade of a pair, and say so', async () => {
    expect(await linesOf('query,doc,clicked\nq,a,0\nq,a,1\nq,a,0\nq,b,0\nq,b,0\n')).toEqual({
      lines: 'q>a=1 q>b=0',
      warnings: ['data.csv: Kept the highest grade of 1 pair with more than one.'],
    });
  });

  it.each([
    ['query,doc,dwell\nq,a,3\n', 'q>a=3', '"dwell" as the grade'],
    ['query,doc,position\nq,a,3\n', 'q>a=1', 'every line as relevant'],
    ['query,doc1,doc2\nq,a,b\n', 'q>a=1', '"doc1" as the item'],
    ['qid,docid,rel,neg_votes\nq,a,2,3\n', 'q>a=2', '"rel" as the grade'],
    ['item,user,stars\na,q,4\n', 'q>a=4', '"user" as the query'],
    ['query,doc,clicks,rate\nq,a,3,0.5\n', 'q>a=0.5', '"rate" as the grade'],
  ])('say what was taken from %j', async (content, lines, doubt) => {
    expect(await linesOf(content)).toEqual({ lines, warnings: [expect.stringContaining(doubt)] });
  });
});

describe('bare pairs', () => {
  it.each([
    'query,doc\nq1,d1\nq2,d2\n',
    'doc\tquery\nd1\tq1\nd2\tq2\n',
    'source,target\nq1,d1\nq2,d2\n',
    'q1,d1\nq2,d2\n',
    'q1 d1\nq2 d2\n',
    '{"query":"q1","positive":"d1"}\n{"query":"q2","positive":"d2"}\n',
    '{"q1":["d1"],"q2":["d2"]}',
    '[["q1","d1"],["q2","d2"]]',
  ])('are relevant in %j', async (content) => {
    expect(await linesOf(content)).toEqual(quietly('q1>d1=1 q2>d2=1'));
  });

  it('keep a first line that is words, as the others are', async () => {
    expect(await linesOf('ann,pear\nbob,fig\n')).toEqual(quietly('ann>pear=1 bob>fig=1'));
  });

  it('count a repeated click once', async () => {
    expect(await linesOf('1,2\n1,2\n1,3\n')).toEqual({
      lines: '1>2=1 1>3=1',
      warnings: [expect.stringContaining('1 repeated judgment')],
    });
  });
});

describe('triplets', () => {
  it.each([
    'anchor,positive,negative\n1,4,2\n1,4,3\n',
    'neg_id\tqid\tpos_id\n2\t1\t4\n3\t1\t4\n',
    'query,positive,negative_1,negative_2\n1,4,2,3\n',
    'query,relevant,irrelevant\n1,4,2\n1,,3\n',
    "query,pos,neg\n1,[4],\"['2', '3']\"\n",
    '{"qid":1,"pos":[4],"neg":[2,3]}\n{"qid":1,"pos":[],"neg":[]}\n',
  ])('give a match and non-matches in %j', async (content) => {
    expect(await linesOf(content)).toEqual(quietly('1>4=1 1>2=0 1>3=0'));
  });

  it('may hold lists in Parquet', async () => {
    expect(await linesOf(file('pandas-triplets.parquet'))).toEqual(quietly('q>a=1 q>b=1 q>c=0 r>c=1'));
  });
});

it.each([
  ['q 0 d 1\nq 0 e\n', /line 2/],
  ['q 0 d high\n', /"high" at line 1/],
  ['q1,d1,d2\nq2,d3,d4\n', /"d4" at line 2.*anchor, positive, negative/],
  ['query,doc,grade\nq,a,"1,000"\n', /"1,000" at line 2/],
  ['query,doc,grade\nq,a,1\nq,b,\n', /no grade at line 3/],
  ['query,doc\nq,a\n,b\n', /no query at line 3/],
  ['{"query":"q","item":"a"}\n{"query":"r"}\n', /no item at line 2/],
  ['{"query":["q","r"],"item":"a"}\n{"query":"r","item":"a"}\n', /nested data at line 1/],
  ['{"q":{"a":{"votes":2}}}', /Under "q", "a" has no grade/],
  ['a,b,c,d,e\n1,2,3,4,5\n', /not clear which.*Name them query, item and grade/],
  ['q Q0 d 1 0.5 run\n', /looks like a run/],
  ['d1\nd2\n', /1 field/],
  ['query-id\tcorpus-id\tscore\n', /no judgments/],
  ['', /no judgments/],
])('refuses %j', async (content, message) => {
  await expect(readJudgments(text(content))).rejects.toMatchObject(refusal(message));
});

it('refuses a file of arrays', async () => {
  await expect(readJudgments(file('numpy-f8.npy'))).rejects.toMatchObject(refusal(/holds arrays/));
});

describe('readPairs', () => {
  it.each(['q,a\nq,b\nq,a\n', 'q 0 a 0\nq 0 b 2\n', 'user,item,rating,time\nq,a,good,1\nq,b,,2\n'])(
    'takes every pair of %j, whatever its grade',
    async (content) => {
      const pairs = ['a', 'b'].map((item) => ({ query: 'q', item }));
      expect(await readPairs(text(content))).toEqual({ pairs, warnings: [] });
    },
  );

  it.each(['', 'query,item\n', '[]'])('takes no pair from %j', async (content) => {
    expect(await readPairs(text(content))).toEqual({ pairs: [], warnings: [] });
  });
});

describe('the text of rows', () => {
  const options = { labels: 'none', texts: true };

  it('is kept on request, and follows rows that are dropped', async () => {
    const content = 'id,text,a\nq1,why so,\nq2, how so ,2\n';
    expect(await read(content, { ...options, missing: 'drop' })).toMatchObject({ ids: ['q2'], texts: ['how so'] });
    expect(await read(content, { labels: 'none', missing: 'drop' })).not.toHaveProperty('texts');
  });

  it('comes from the column that is named for it, even if that is ignored', async () => {
    const data = await read('id,lang,question,a\nq1,en,why,1\nq2,fr,comment,2\n', {
      ...options,
      ignore: ['lang', 'question'],
    });
    expect(data).toMatchObject({ texts: ['why', 'comment'], warnings: [] });
  });
});
