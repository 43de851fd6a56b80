// What the files compute is tested in tooling/runtimes, in Python.
import { train } from '@mlrank/core';
import { exportModel, tableFeatures } from '@mlrank/export';
import { describe, expect, it } from 'vitest';
import { normalRows } from '../../core/test/tables.js';
import { ADAPTERS, METRICS, offCentre } from './models.js';

const FORMATS = ['onnx', 'safetensors'];
const warningsOf = (model, side?) => FORMATS.map((format) => exportModel(model, { format, side }).warnings);

function openSafetensors({ bytes }) {
  const length = Number(new DataView(bytes.buffer).getBigUint64(0, true));
  const { __metadata__: metadata, ...tensors } = JSON.parse(new TextDecoder().decode(bytes.subarray(8, 8 + length)));
  const numbers = (name) => [
    ...new Float64Array(bytes.buffer.slice(...tensors[name].data_offsets.map((at) => at + 8 + length))),
  ];
  return { metadata, numbers };
}

describe('a linear metric', () => {
  const { model } = METRICS['a short cosine metric']();

  it('has the same arrays in safetensors as in the other formats', () => {
    const { metadata, numbers } = openSafetensors(exportModel(model, { format: 'safetensors' }));
    for (const [name, values] of Object.entries(model.export())) expect(numbers(name)).toEqual(values.flat());
    expect(metadata).toMatchObject({ similarity: 'cosine', features: JSON.stringify(model.featureNames) });
  });

  it('draws no warning, and ignores a side', () => {
    expect(warningsOf(model)).toEqual([[], []]);
    const file = exportModel(model, { format: 'onnx' });
    expect(file.shapes).toEqual({ features: [null, 13], vectors: [null, 2] });
    expect(exportModel(model, { format: 'onnx', side: 'documents' })).toEqual(file);
  });

  it.each([
    [{}, /format must be one of onnx, safetensors/],
    [{ format: 'onnx', side: 'query' }, /side must be one of queries, documents/],
    [{ format: 'onnx', Side: 'queries' }, /Did you mean side/],
    [undefined, /options as an object/],
  ])('refuses the options %j', (options, message) => {
    expect(() => exportModel(model, options)).toThrow(message);
  });
});

describe('what a file cannot hold', () => {
  it("is a table's columns, whose features it lists", () => {
    const { model, table } = METRICS['a metric on a table']();
    for (const warnings of warningsOf(model))
      expect(warnings).toEqual([expect.stringMatching(/"joined", "plan", "paperless", "age".*"rules".*tableFeatures/)]);
    const { metadata } = openSafetensors(exportModel(model, { format: 'safetensors' }));
    const { rows, warnings } = tableFeatures(model, { rows: [{ ...table[0], plan: 'pro', age: null }, table.at(-1)] });
    expect(Object.fromEntries(JSON.parse(metadata.features).map((name, j) => [name, rows[0][j]]))).toMatchObject({
      'plan = pro': 1,
      'plan = basic': 0,
      'age is missing': 1,
      spend: table[0].spend,
    });
    expect(warnings.join()).toMatch(/levels that training lacked: "new"/);
  });

  it('is a text encoder, whose settings it lists', () => {
    const encoder = { name: 'some/encoder', queryPrefix: 'query: ' };
    const model = Object.assign(METRICS['a full metric']().model, { encoder });
    for (const warnings of warningsOf(model))
      expect(warnings).toEqual([expect.stringMatching(/encoder "some\/encoder", so it takes vectors/)]);
    expect(JSON.parse(openSafetensors(exportModel(model, { format: 'safetensors' })).metadata.encoder)).toEqual(
      encoder,
    );
  });

  it('is the digits of a large mean, in a graph', () => {
    expect(warningsOf(train(offCentre(60, 1)))).toEqual([
      [expect.stringMatching(/mean of "feature 1" is.*safetensors/)],
      [],
    ]);
  });

  it('is units beyond 32 bits, in a graph', () => {
    const { rows, labels } = normalRows(40, 2, 1, ([a]) => a > 0);
    for (const unit of [1e60, 1e-60]) {
      const model = train({ rows: rows.map(([a, b]) => [a * unit, b]), labels });
      expect(() => exportModel(model, { format: 'onnx' })).toThrow(/too large or too small.*Write safetensors/);
      expect(exportModel(model, { format: 'safetensors' }).warnings).toEqual([]);
    }
  });

  it("is the documents' offsets, in a graph", () => {
    const { adapter } = ADAPTERS['an adapter']();
    expect(warningsOf(adapter, 'documents')).toEqual([
      [expect.stringMatching(/offsets of 40 documents.*transform/)],
      [],
    ]);
    expect(warningsOf(adapter, 'queries')).toEqual([[], []]);
    expect(() => exportModel(adapter, { format: 'onnx' })).toThrow(/Give side/);
  });

  it.each([
    ['chi2', /the chi2 kernel. Use transform/],
    [(a, b) => a[0] * b[0], /a kernel function. Use transform/],
  ])('is the kernel %s', (kernel, message) => {
    const model = train({ rows: [[1], [2], [5], [6]], labels: [0, 0, 1, 1] }, { kernel });
    for (const format of FORMATS) expect(() => exportModel(model, { format })).toThrow(message);
  });
});
