import {
  chmodSync,
  linkSync,
  lstatSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { csvLine, encodeArrays, readDataset, terminalText, trecLine } from '@mlrank/io';
import { checkOutputs, fromPath, writeOutput } from '@mlrank/io/node';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { file, refusal, X } from './helpers.js';

describe('text', () => {
  it('writes no live formula, and leaves numbers alone', () => {
    expect(csvLine([-1.5, '-1.5', '+1', '007', null, '=1+1', '-2+3', '@a', ' =x', 'a;=b', 'say "hi"'])).toBe(
      `-1.5,-1.5,+1,007,,'=1+1,'-2+3,'@a,' =x,"a;=b","say ""hi"""\n`,
    );
  });

  it('writes TREC lines, and refuses ids that would split', () => {
    expect(trecLine({ query: 'q1', item: 'd7', rank: 1, score: -0.25 })).toBe('q1 Q0 d7 1 -0.25 mlrank\n');
    expect(() => trecLine({ query: 'q 1', item: 'd', rank: 1, score: 0 })).toThrow(/"q 1"/);
  });

  it('shows control codes as escapes', () => {
    expect(terminalText('é\x1b[2J\n\x9b\u202e')).toBe('é\\u001b[2J\\u000a\\u009b\\u202e');
  });
});

describe('arrays', () => {
  const W = { shape: [4, 3], data: X };
  const csv = async (arrays) => Buffer.from(await encodeArrays(arrays, 'csv')).toString();

  it("writes NumPy's layout", async () => {
    const written = Buffer.from(await encodeArrays({ W }, 'npy'));
    const original = file('numpy-f8.npy').bytes;
    expect(written.subarray(128)).toEqual(original.subarray(128));
    expect(written.toString('latin1', 0, 128).replace(/,\)/, ')').replace(/ +\n/, '')).toBe(
      original.toString('latin1', 0, 128).replace(/ +\n/, ''),
    );
  });

  it("writes a variable's shape, name and values as Octave does", async () => {
    const transposed = X.map((_, at) => X[(at % 4) * 3 + Math.floor(at / 4)]);
    const written = Buffer.from(await encodeArrays({ X: { shape: [3, 4], data: transposed } }, 'mat'));
    const original = file('octave-v6.mat').bytes;
    expect(written.subarray(152, 168)).toEqual(original.subarray(152, 168));
    expect(original.includes(written.subarray(-104))).toBe(true);
  });

  it('writes one array as a grid, and several as a list of values', async () => {
    expect(await csv({ W: { shape: [2, 2], data: [1, -2, 3, 4] } })).toBe('1,-2\n3,4\n');
    expect(await csv({ v: { shape: [1], data: [5] }, K: { shape: [1, 2, 2], data: [1, 2, 3, 4] } })).toBe(
      'array,row,column,page,value\nv,1,1,1,5\nK,1,1,1,1\nK,1,1,2,2\nK,1,2,1,3\nK,1,2,2,4\n',
    );
  });

  it.each([
    [{ W, L: W }, 'npy', /\.npz/],
    [{ 'a b': W }, 'mat', /cannot be named/],
    [{ W: { shape: [2], data: X } }, 'npz', /holds 12/],
  ])('refuses case %#', async (arrays, format, message) => {
    await expect(encodeArrays(arrays, format)).rejects.toMatchObject(refusal(message));
  });
});

describe('paths', () => {
  let folder: string;
  const at = (name) => join(folder, name);
  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), 'mlrank-io-'));
    writeFileSync(at('old'), 'old');
  });
  afterEach(() => rmSync(folder, { recursive: true }));

  it('keeps the old file until the new one is whole', async () => {
    function* failing() {
      yield 'x'.repeat(200_000);
      expect(readFileSync(at('old'), 'utf8')).toBe('old');
      throw new Error('stopped');
    }
    await expect(writeOutput(at('old'), failing())).rejects.toThrow('stopped');
    expect([readdirSync(folder), readFileSync(at('old'), 'utf8')]).toEqual([['old'], 'old']);
  });

  it('writes through a link, and keeps the permissions', async () => {
    chmodSync(at('old'), 0o600);
    symlinkSync('old', at('link'));
    await writeOutput(at('link'), ['a', Buffer.from('b'), 'c'.repeat(70_000), 'd']);
    expect(readFileSync(at('old'), 'utf8')).toBe(`ab${'c'.repeat(70_000)}d`);
    expect([lstatSync(at('link')).isSymbolicLink(), statSync(at('old')).mode & 0o777]).toEqual([true, 0o600]);
  });

  it('catches bad outputs beforehand, and leaves nothing behind', async () => {
    linkSync(at('old'), at('same'));
    await expect(checkOutputs([at('same')], [at('old')])).rejects.toMatchObject(refusal(/also an input/));
    await expect(checkOutputs([at('no/new')])).rejects.toMatchObject(refusal(/no such file or folder/));
    await expect(checkOutputs([folder])).rejects.toMatchObject(refusal(/is a folder/));
    await expect(checkOutputs([at('new'), `${folder}/./new`])).rejects.toMatchObject(refusal(/another output/));
    await checkOutputs([at('new'), '-'], [at('old'), at('absent')]);
    expect(readdirSync(folder)).toEqual(['old', 'same']);
  });

  it('names an input that cannot be read', async () => {
    await expect(readDataset(fromPath(at('absent')))).rejects.toMatchObject(
      refusal(/absent: Cannot read it: there is no such/),
    );
  });
});
