import { gzipSync } from 'node:zlib';
import { readDataset, readTable } from '@mlrank/io';
import { describe, expect, it } from 'vitest';
import { read, refusal, text, values } from './helpers.js';

const CLEAN = 'a,b,label\n1.5,-2000,€ x\n0.25,4,y\n';
const utf16 = (content) => Buffer.from(content, 'utf16le');

describe('delimited text', () => {
  it.each([
    ['a byte-order mark', `\ufeff${CLEAN}`],
    ['UTF-16', utf16(`\ufeff${CLEAN}`)],
    ['big-endian UTF-16 without a mark', utf16(CLEAN).swap16()],
    ['windows-1252', Buffer.from(CLEAN.replace('€', '\x80'), 'latin1')],
    ['gzip in two members', Buffer.concat([gzipSync(CLEAN.slice(0, 12)), gzipSync(CLEAN.slice(12))])],
    ['CRLF and Ctrl-Z', `${CLEAN.replaceAll('\n', '\r\n')}\x1a`],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['semicolons', 'a;b;label\n1,5;-2.000;€ x\n0,25;4;y'],
    ['tabs', CLEAN.replaceAll(',', '\t')],
    ['runs of spaces', '  a    b  label\n 1.5 -2000 "€ x"\n0.25     4  y  \n'],
    ['spaces and decimal commas', 'a b label\n1,5 -2000 "€ x"\n0,25 4 y\n'],
    ['stray spaces and case', ' a , b , LABEL \n1.5 , -2000 , "€ x" \n0.25, 4, y\n'],
    ['a sep= line', `sep=:\n${CLEAN.replaceAll(',', ':')}`],
    ['a title', `Results, spring\n\n${CLEAN}`],
    ['comments', `# one, two, three\n# four\n${CLEAN}`],
    ['empty rows and trailing separators', 'a,b,label,,\n,,,,\n1.5,-2000,€ x,,\n\n0.25,4,y,\n'],
    ['an index after a margin', ',,a,b,label\n,0,1.5,-2000,€ x\n,1,0.25,4,y\n'],
    ['two old indexes', ',Unnamed: 0,a,b,label\n0,5,1.5,-2000,€ x\n1,6,0.25,4,y\n'],
    ['accounting negatives and full-width digits', 'a,b,label\n１.５,"(2,000)",€ x\n0.25,4.0,y\n'],
    ['a minus after the number', 'a,b,label\n1.5,2000.0-,€ x\n0.25,4,y\n'],
    ['every cell in quotes', CLEAN.replace(/[^,\n]+/g, '"$&"')],
    ['a delimiter of two bytes', `sep=§\n${CLEAN.replaceAll(',', '§')}`],
    ['percentages, thousands and Unicode minus', 'a,b,label\n150%,"\u22122,000",€ x\n0.25,+4e0,y\n'],
  ])('gives the clean result with %s', async (_, content) => {
    const data = await read(content);
    expect([values(data), data.featureNames, data.labels]).toEqual([
      [1.5, -2000, 0.25, 4],
      ['a', 'b'],
      ['€ x', 'y'],
    ]);
  });

  it('gives the same result however the bytes are split', async () => {
    const bytes = Buffer.from('a,label\r\n1,"é\r\n""x"""\r\n2,€\r\n?,z\r\n');
    const input = {
      name: 'drip',
      async *open() {
        for (const byte of bytes) yield Uint8Array.of(byte);
      },
    };
    expect((await readDataset(input, { missing: 'drop' })).labels).toEqual(['é\n"x"', '€']);
    await expect(readDataset(input, { missing: 'error' })).rejects.toMatchObject(refusal(/line 5, column "a"/));
  });

  it('reads a quoted cell that is longer than a block, and counts its lines', async () => {
    const long = 'a "word"\n'.repeat(200_000);
    const content = `a,label\n1,"${long.replaceAll('"', '""')}end"\n2,y\n`;
    expect(await read(content, { lines: true })).toMatchObject({ labels: [`${long}end`, 'y'], lines: [2, 200_003] });
  });

  it.each([
    ['1,14.23,1.71\n2,13.2,1.78\n', { label: 1 }, [14.23, 1.71, 13.2, 1.78], ['1', '2']],
    ['5.1,3.5,setosa\n4.9,3,virginica\n', {}, [5.1, 3.5, 4.9, 3], ['setosa', 'virginica']],
    ['1,5;2,5;a\n3,5;4,5;b\n', {}, [1.5, 2.5, 3.5, 4.5], ['a', 'b']],
    ['#1,2,a\n#2,3,b\n', { id: '1' }, [2, 3], ['a', 'b']],
    ['400,410,class\n1,2,a\n', {}, [1, 2], ['a']],
    ['0,1,2\n5,6,7\n', { header: false, label: 3 }, [0, 1, 5, 6], ['2', '7']],
    ['a;label\n1.234;x\n', { decimal: ',' }, [1234], ['x']],
    ['v,label\n"[0.5, 2]",x\n[1. 3e-1],y\n', {}, [0.5, 2, 1, 0.3], ['x', 'y']],
    [Buffer.from('a,label\n1,\xb3\n', 'latin1'), { encoding: 'windows-1250' }, [1], ['ł']],
  ])('reads %j with %j', async (content, options, numbers, labels) => {
    const data = await read(content, options);
    expect([values(data), data.labels]).toEqual([numbers, labels]);
  });

  it.each([
    ['a;label\n1.234;x\n', /"1.234" at line 2.*--decimal/],
    ['a,label\n"1,234",x\n', /"1,234" at line 2.*--decimal/],
    ['a;label\n1.5;x\n2,5;y\n', /different decimal marks/],
    ['0,1,2\n5,6,7\n', /--header or --no-header/],
    ['5.1,oops,a\n4.9,3.0,b\n4.7,3.2,a\n', /--header or --no-header/],
    ['a,b,label\n1,2,x\n3,y\n4,5,z\n', /2 cells at line 3, but 3 at line 1/],
    ['a,b,label\n1,2,x\n3,4,5,y\n', /4 cells at line 3/],
    ['a,label\n1,"x\n2,y\n', /line 2 is never closed/],
    ['a,label\n1,"x\n2,"y"\n', /line 3.*starts at line 2/],
    ['a,b,label\nmm,kg,\n1,2,x\n3,4,y\n', /"mm" at line 2, column "a"/],
    ['a,a,label\n1,2,x\n', /both named "a"/],
    ['a,,label\n1,2,x\n', /Column 2 has no name/],
    ['a,label\n1e999,x\n', /not finite/],
    ['a,label\n1,x\n2,x\n0x10,x\n', /"0x10" at line 4, column "a" is not a number/],
    [Buffer.concat([Buffer.from('a,label\n1,é\n2,'), Buffer.of(0xe9)]), /except at line 3/],
    [`a,label\n${'1,x\n'.repeat(50)}2,\0y\n`, /zero byte at line 52/],
    ['', /^data.csv: It has no rows/],
  ])('refuses %j', async (content, message) => {
    await expect(read(content)).rejects.toMatchObject(refusal(message));
  });

  it.each([
    [`Title\n${CLEAN}`, /Skipped 1 line.*"Title"/],
    ['label,a\nx,1\nTotal,1\n', /last row, "Total"/],
    [Buffer.from('a,label\n1,\xe9\n', 'latin1'), /windows-1252.*--encoding/],
  ])('says what it assumed about %j', async (content, message) => {
    expect((await read(content)).warnings).toEqual([expect.stringMatching(message)]);
  });
});

describe('readTable', () => {
  it('types each column and keeps its text', async () => {
    expect(await readTable(text(',code,ok,kind\nr1,007,TRUE,NA\nr2,,false,1a\n'))).toEqual({
      rowCount: 2,
      rowNames: ['r1', 'r2'],
      warnings: [],
      columns: [
        { name: 'code', type: 'number', values: [7, null], text: ['007', ''] },
        { name: 'ok', type: 'boolean', values: [true, false], text: ['TRUE', 'false'] },
        { name: 'kind', type: 'text', values: [null, '1a'], text: ['NA', '1a'] },
      ],
    });
  });

  it('warns when one word turns numbers into text', async () => {
    const { columns, warnings } = await readTable(text('a\n1\n2\n3x\n'));
    expect([columns[0].values, warnings]).toEqual([['1', '2', '3x'], [expect.stringMatching(/"3x" at line 4/)]]);
  });
});
