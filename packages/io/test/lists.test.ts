import { csvLine } from '@mlrank/io';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { read, refusal, values } from './helpers.js';

const table = (...cells) => [['label', 'v'], ...cells.map((cell) => ['x', cell])].map(csvLine).join('');

describe('a list in a cell', () => {
  it.each([
    '[0.5, -2, 300]',
    '[0.5,-2,3e2]',
    '[ 5.e-01 -2.e+00\n  3.e+02]',
    '[[0.5, -2, 300]]',
    '[.5, -2, +300]',
    '["0.5", "-2", "300"]',
    '{0.5,-2,300}',
    '0.5,-2.0,300.0',
    '0.5 -2.0 3.0e2',
    '(0.5, -2, 300)',
    'c(0.5, -2, 300)',
    '[np.float64(0.5), np.int64(-2), np.float32(300.0)]',
    'array([  0.5,  -2. , 300. ], dtype=float32)',
    "tensor([[0.5, -2., 300.]], device='cuda:0')",
  ])('may be written as %j, in CSV or JSON', async (cell) => {
    for (const content of [table(cell), JSON.stringify([{ label: 'x', v: cell }])])
      expect(values(await read(content))).toEqual([0.5, -2, 300]);
  });

  it('may have gaps, or be one', async () => {
    const { rows } = await read(table('', '[1, nan]', '{NULL,2}', '[None, 3]', '[]'));
    expect([...rows.data].map((value) => (Number.isNaN(value) ? '-' : value)).join('')).toBe('--1--2-3--');
  });

  it.each([
    [`['a b', "it's", 'q\\'\\xe9']`, ['a b', "it's", "q'é"]],
    ["['a' 'b']", ['a', 'b']],
    ["[np.str_('a'), np.str_('b (c)')]", ['a', 'b (c)']],
    ['{a,"b,c",d e}', ['a', 'b,c', 'd e']],
    ['[1, 12345678901234567890]', ['1', '12345678901234567890']],
    ['[deleted]', '[deleted]'],
    ['(0, 10]', '(0, 10]'],
    ['{"a": 1}', '{"a": 1}'],
  ])('gives the labels of %j', async (cell, labels) => {
    expect((await read(`a,label\n${csvLine([1, cell])}`)).labels).toEqual([labels]);
  });

  it('is text among more text', async () => {
    const { labels } = await read('a,label\n1,"[0,10]"\n2,"(10,20]"\n3,"(20,30]"\n');
    expect(labels).toEqual(['[0,10]', '(10,20]', '(20,30]']);
  });

  it('may be wrapped over more lines than are sampled, as NumPy prints it', async () => {
    const numbers = Array.from({ length: 1000 }, (_, j) => j / 8);
    const printed = `[${numbers.map((value, j) => ` ${value.toFixed(8)}${j % 4 === 3 ? '\n' : ''}`).join('')}]`;
    expect(values(await read(table(printed, printed)))).toEqual([...numbers, ...numbers]);
  });

  it.each([
    [['[1, 2]', '[1, 2, 3]'], /list of 3 at line 3, column "v", among lists of 2/],
    [['[1, 2]', '[3, 4]', 'failed'], /"failed" at line 4/],
    [['tensor([0.1, 0.2,  ..., 0.3])'], /line 2, column "v" was cut short/],
  ])('is refused in %j', async (cells, message) => {
    await expect(read(table(...cells))).rejects.toMatchObject(refusal(message));
  });
});

it('rounds every decimal as Number does, in a cell, a list and SVMlight', async () => {
  const digits = (most) =>
    fc.string({ unit: fc.constantFrom(...'0123456789'), minLength: 1, maxLength: most, size: 'max' });
  const exponent = fc.oneof(
    fc.constant(''),
    fc.integer({ min: -40, max: 40 }).map((power) => `e${power}`),
  );
  const spelled = fc
    .tuple(fc.constantFrom('', '-'), fc.oneof(digits(1), digits(20)), digits(24), exponent)
    .map(([sign, whole, fraction, power]) => `${sign}${whole}.${fraction}${power}`);
  // Halfway between two floats, and just beside that.
  const ties = [
    '4503599627370496.5',
    '4503599627370497.5',
    '1125899906842624.125',
    '112589990684262.4140625',
    '9007199254740993',
    '0.5',
  ];
  const shortest = fc.double({ min: -10, max: 10, noNaN: true }).map(String);
  await fc.assert(
    fc.asyncProperty(fc.array(fc.oneof(spelled, shortest), { minLength: 200, maxLength: 200 }), async (drawn) => {
      const cells = [...ties, ...drawn];
      const forms = [
        `a,label\n${cells.map((cell) => `${cell},x\n`).join('')}`,
        table(`[${cells}]`),
        `1 ${cells.map((cell, j) => `${j + 1}:${cell}`).join(' ')}`,
      ];
      for (const content of forms) expect(values(await read(content))).toEqual(cells.map(Number));
    }),
    { numRuns: 30 },
  );
});
