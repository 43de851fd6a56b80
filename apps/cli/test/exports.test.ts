import { cpSync, writeFileSync } from 'node:fs';
import { createRandom } from '@mlrank/linalg';
import { beforeAll, describe, expect, it } from 'vitest';
import { cellsOf, distance, json, mlrank, output, read, refusal, useFolder } from './helpers.js';

useFolder();
beforeAll(() => cpSync(new URL('../../../packages/io/test/files/exports', import.meta.url), '.', { recursive: true }));

const search = (rest) => `search euclidean --scale none -k 1 --corpus ${rest}`;
const mapOf = async (rest) => (await json(`test euclidean --scale none --corpus ${rest}`)).map.toFixed(4);
const cleanRows = () =>
  read('clean.jsonl')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

/** Each clean row's number from 1, its nearest row's and their distance, by brute force. */
function cleanNeighbors() {
  const vectors = cleanRows().map(({ embedding }) => embedding);
  return vectors.map((own, i) => {
    const distances = vectors.map((other, j) => (i === j ? Infinity : distance(own, other)));
    const least = Math.min(...distances);
    return [i + 1, distances.indexOf(least) + 1, least];
  });
}

describe('what people export', () => {
  it.each([
    ['embedding-and-year.jsonl', 'd', /without "metadata.year"/],
    ['embedding-and-tokens.parquet', 'd', /without "n_tokens"/],
    ['openai-response.json', '', /without "object", "index"/],
    ['corpus-with-text.jsonl', 'd', /"title", "text", "metadata.url", "metadata.source"/],
    ['corpus-with-text.jsonl --ignore title,text,metadata', 'd'],
    ['qdrant-points.jsonl', ''],
    ['chroma-get.json', 'd', /without "documents", "metadatas.year"/],
    ['id-to-vector.json', 'd', /12 rows of 4 values.*--keys columns/],
    ['id-to-vector.json --keys ids', 'd'],
    ['pandas-index.json', 'd', /12 rows of 4 values.*--keys columns/],
    ['ids-embeddings-labels.json', 'd'],
    ['qdrant-scroll.json', ''],
    ['qdrant-scroll.json --records result.points --vector vector', ''],
    ['pinecone-fetch.json', 'd'],
    ['openai-batch.jsonl', 'd', /"response.body.data.embedding" alone/],
    ['nested-once.jsonl', 'd'],
    ['no-header.tsv', 'd'],
    ['long-text.csv --ignore text', 'd'],
    ['numpy2-scalars.csv', 'd'],
    ['postgres-array.csv', 'd'],
    ['pgvector-rows.json', 'd'],
    ['embedding-as-text.parquet', 'd'],
    ['embedding-cell.xlsx', 'd'],
    ['vectors.npy --ids vectors-about.csv', 'd'],
    ['reset-index.csv', '', /Left out column "index"/],
  ])('%s gives the neighbours of the clean file', async (rest, prefix, warning = /^$/) => {
    const { stdout, stderr } = await mlrank(search(rest));
    expect(stderr).toMatch(warning);
    expect(
      cellsOf(stdout)
        .slice(1)
        .map(([query, , item, length]) => [query, item, Number(length)]),
    ).toEqual(
      cleanNeighbors().map(([query, item, length]) => [prefix + query, prefix + item, expect.closeTo(length, 6)]),
    );
  });

  it.each([
    ...[
      'chroma-get.json',
      'ids-embeddings-labels.json',
      'qdrant-points.jsonl',
      'pinecone-fetch.json',
      'postgres-array.csv',
      'unused-graph.mat',
      'reset-index.csv',
    ].map((name) => [name, '0.9769']),
    ['list-labels.csv', '0.9137'],
    ...['embedding-and-year.jsonl', 'embedding-and-tokens.parquet', 'vectors.npy --labels vectors-about.csv'].map(
      (rest) => [`${rest} --qrels qrels.tsv`, '0.6389'],
    ),
    ...['parquet', 'jsonl', 'json'].map((ending) => [`clean.jsonl --qrels qrels.${ending}`, '0.6389']),
    ['vectors.npy --qrels triplets.csv', '0.6389'],
  ])('%s has a MAP of %s', async (rest, map) => {
    expect(await mapOf(rest)).toBe(map);
  });

  it('an array takes its ids from a file of ids alone, for the corpus and for the queries', async () => {
    writeFileSync(
      'ids.txt',
      cleanRows()
        .map(({ id }) => `${id}\n`)
        .join(''),
    );
    for (const flags of [
      '--ids ids.txt',
      '--labels ids.txt',
      '--ids ids.txt --queries vectors.npy --query-ids ids.txt',
    ])
      expect(await mapOf(`vectors.npy --qrels qrels.tsv ${flags}`)).toBe('0.6389');
  });

  it('a row without its vector is dropped, even the last', async () => {
    const { stdout, stderr } = await mlrank(search('last-embedding-missing.csv --missing drop'));
    expect([cellsOf(stdout).length, stderr]).toEqual([12, expect.stringContaining('Dropped 1 of 12 rows')]);
  });

  it('a title may begin with a quoted word', async () => {
    expect(cellsOf(await output(search('quoted-text.tsv --ignore title')))).toHaveLength(13);
    writeFileSync('quoted.csv', read('quoted-text.tsv').replaceAll('\t', ','));
    expect(await refusal(search('quoted.csv --ignore title'))).toMatch(/line 5.*--no-quotes/);
    expect(cellsOf(await output(search('quoted.csv --ignore title --no-quotes')))).toHaveLength(13);
  });

  it.each(['', '--sheet 1'])("a chart's sheet is passed over, with %j", async (flag) => {
    expect(await output(`train chart-sheet.xlsx ${flag} -o chart.json`)).toContain('12 rows');
  });

  it.each([
    ['pandas-arrays-1536.csv', /line 2, column "embedding" was cut short at "\.\.\.".*\.tolist\(\)/],
    ['stray-cell.xlsx', /cell XFD1048576/],
    ['wide.svm.gz', /more than 536,870,912 numbers/],
  ])('%s is refused', async (name, message) => {
    expect(await refusal(search(name))).toMatch(message);
  });

  it('the roles are named, even a guessed label', async () => {
    expect(await output('test euclidean --corpus chroma-get.json')).toContain(
      'The label "metadatas.label" has 3 classes. The ids are in "ids". The vectors are in "embeddings".',
    );
    expect(await output('train split-and-target.csv -o split.json')).toContain('Took column "split" as the label');
  });

  it('the next command repeats the flags for reading', async () => {
    expect(await output('train qdrant-scroll.json --records result.points --vector vector -o q.json')).toContain(
      '--records result.points --vector vector',
    );
  });
});

describe('fit', () => {
  const fit = (name, formula) => mlrank(`fit multinom ${name} --formula "${formula}" --decay 0.1 -o fit.json`);

  it('merges levels that differ in how accents are encoded, and predicts them', async () => {
    const { stdout, stderr } = await fit('accents.csv', 'label ~ .');
    expect([stdout, stderr]).toEqual([
      expect.stringMatching(/Classes +bébé, dog, owl\n/),
      expect.stringContaining('count as one'),
    ]);
    await output('fit glm accents.csv --formula "a ~ label" -o glm.json');
    const predicted = cellsOf(await output('predict glm.json accents.csv'))
      .slice(1)
      .map((cells) => cells[1]);
    expect(new Set(predicted).size).toBe(3);
  });

  it('matches names without regard to case, and warns of levels that look alike', async () => {
    const { code, stderr } = await fit('letter-case.csv', 'Label ~ A + b');
    expect([code, stderr]).toEqual([0, expect.stringContaining('count as different: "Cat" and "cat"')]);
    expect(cellsOf(await output('predict fit.json letter-case.csv'))).toHaveLength(13);
  });
});

describe('a LETOR file', () => {
  /** Two features make the grade, one of them by being low, and six are noise. Each query has a level of its own. */
  function writeLetor(path, seed) {
    const random = createRandom(seed);
    const lines = Array.from({ length: 60 * 20 }, (_, row) => {
      const query = Math.floor(row / 20);
      const values = Array.from({ length: 8 }, () => random.integer(1000) / 1000);
      const merit = 2 * values[0] - values[1];
      const features = values.map((value, j) => `${j + 1}:${(value + (query % 3)).toFixed(3)}`);
      return `${merit > 1.3 ? 2 : merit > 0.9 ? 1 : 0} qid:${query} ${features.join(' ')} #docid = d${row % 20}\n`;
    });
    writeFileSync(path, lines.join(''));
  }

  it("is ranked within each qid, by the distance from that query's highest values", async () => {
    const rows = cleanRows();
    const expected = [0, 1, 2].flatMap((query) => {
      const own = rows.slice(4 * query, 4 * query + 4);
      const ideal = [0, 1, 2, 3].map((j) => Math.max(...own.map(({ embedding }) => embedding[j])));
      const ranked = own.toSorted((a, b) => distance(a.embedding, ideal) - distance(b.embedding, ideal));
      return ranked.map(({ id }) => `${query + 1} ${id}`);
    });
    const found = cellsOf(await output('search euclidean --scale none --corpus letor.txt')).slice(1);
    expect(found.map(([query, , item]) => `${query} ${item}`)).toEqual(expected);
    const precisions = [0, 1, 2].map((query) => {
      const ranks = found.slice(4 * query, 4 * query + 4).flatMap((cells, place) => (cells[5] > 0 ? place + 1 : []));
      return ranks.reduce((sum, rank, hits) => sum + (hits + 1) / rank, 0) / ranks.length;
    });
    expect(await mapOf('letor.txt')).toBe(((precisions[0] + precisions[1] + precisions[2]) / 3).toFixed(4));
  });

  it.each(['train', 'tune'])('is learned from by %s, for other queries', async (command) => {
    writeLetor('learn.txt', 1);
    writeLetor('other.txt', 2);
    expect(await output(`${command} learn.txt -o letor.json`)).toContain('--corpus OTHER-QUERIES');
    const { map, baseline, queries } = await json('test letor.json --corpus other.txt');
    expect(queries).toBe(60);
    expect(map - baseline.map).toBeGreaterThan(command === 'tune' ? 0.45 : 0.25);
  });

  it('takes a threshold, but no other queries', async () => {
    expect(await mapOf('letor.txt --min-grade 2')).not.toBe(await mapOf('letor.txt'));
    expect(await refusal('test euclidean --corpus letor.txt --queries letor.txt')).toMatch(/holds its own queries/);
  });
});
