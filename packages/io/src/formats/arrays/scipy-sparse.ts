// The arrays that scipy.sparse.save_npz writes, as the one matrix that they stand for.
import { InputError, quote } from '@mlrank/validate';
import { damaged } from '../../messages.js';
import { type ArrayFile, type NdArray, sizeOf, stridesOf, type Variable } from './ndarray.js';

const PARTS = ['format', 'shape', 'data', 'indices', 'indptr', 'row', 'col', 'coords', 'offsets', '_is_array'];

interface Part extends Pick<NdArray, 'shape' | 'strides'> {
  readonly values: ArrayLike<number>;
}

/** Entries at one place add up, as they do in SciPy. */
type Add = (row: number, column: number, value: number) => void;
type Layout = (load: (name: string) => Promise<Part>, shape: readonly number[], data: Part, add: Add) => Promise<void>;

function check(isSound: unknown): asserts isSound {
  if (!isSound) throw damaged('sparse .npz');
}

/** Visits the entries from indptr[i] up to indptr[i + 1], for each i below `count`. */
async function eachCompressed(
  load: Parameters<Layout>[0],
  count: number,
  entries: number,
  visit: (major: number, minor: number, entry: number) => void,
): Promise<void> {
  const [{ values: starts }, { values: indices }] = [await load('indptr'), await load('indices')];
  check(starts.length === count + 1 && starts[0] === 0 && starts[count] <= entries && indices.length === entries);
  for (let major = 0; major < count; major++) {
    check(starts[major] <= starts[major + 1] && starts[major + 1] <= entries);
    for (let entry = starts[major]; entry < starts[major + 1]; entry++) visit(major, indices[entry], entry);
  }
}

const LAYOUTS: Record<string, Layout> = {
  csr: (load, [rows], { values }, add) =>
    eachCompressed(load, rows, values.length, (i, j, at) => add(i, j, values[at])),
  csc: (load, [, columns], { values }, add) =>
    eachCompressed(load, columns, values.length, (j, i, at) => add(i, j, values[at])),
  async coo(load, _, { values }, add) {
    const [{ values: rows }, { values: columns }] = [await load('row'), await load('col')];
    check(rows.length === values.length && columns.length === values.length);
    for (let at = 0; at < values.length; at++) add(rows[at], columns[at], values[at]);
  },
  // As csr, but each entry is a block.
  bsr(load, [rows], { shape: [blocks, height, width], strides, values }, add) {
    check(height > 0 && width > 0);
    return eachCompressed(load, rows / height, blocks, (row, column, block) => {
      for (let i = 0; i < height; i++)
        for (let j = 0; j < width; j++)
          add(row * height + i, column * width + j, values[block * strides[0] + i * strides[1] + j * strides[2]]);
    });
  },
  // data[k, j] lies in column j and in row j − offsets[k], if there is such a place.
  async dia(load, [rows, columns], { shape, strides, values }, add) {
    const { values: offsets } = await load('offsets');
    check(shape.length === 2 && offsets.length === shape[0]);
    for (let k = 0; k < offsets.length; k++) {
      const end = Math.min(shape[1], columns, rows + offsets[k]);
      for (let j = Math.max(0, offsets[k]); j < end; j++)
        add(j - offsets[k], j, values[k * strides[0] + j * strides[1]]);
    }
  },
};

async function loadPart({ variables }: ArrayFile, name: string): Promise<NdArray> {
  const variable = variables.get(name);
  check(variable);
  const array = typeof variable === 'string' ? variable : await variable.load();
  if (typeof array === 'string') throw new InputError(`It is a sparse matrix whose ${quote(name)} ${array}`);
  return array;
}

/** A file that was put together with np.savez may not name its layout. */
async function layoutName(file: ArrayFile, [rows, columns]: readonly number[]): Promise<string> {
  if (file.variables.has('format')) return String((await loadPart(file, 'format')).values[0]);
  if (!file.variables.has('indptr')) return 'coo';
  if (rows !== columns) return sizeOf((await loadPart(file, 'indptr')).shape) === rows + 1 ? 'csr' : 'csc';
  throw new InputError(
    'It is a square sparse matrix that could be stored by rows or by columns. Save it with scipy.sparse.save_npz.',
  );
}

/** Any other file is returned as it is. The matrix is made dense when it is loaded. */
export async function withSparseMatrix(file: ArrayFile): Promise<ArrayFile> {
  const has = (name: string): boolean => file.variables.has(name);
  if (!(has('data') && has('shape') && (has('format') || has('indptr') || (has('row') && has('col'))))) return file;
  async function load(name: string): Promise<Part> {
    const array = await loadPart(file, name);
    check(array.kind === 'number');
    return array as Part;
  }
  const shape = Array.from((await load('shape')).values, Number);
  if (shape.length !== 2)
    throw new InputError('It is a sparse array, but not of two dimensions. Reshape it, with one example in each row.');
  check(shape.every((length) => Number.isInteger(length) && length >= 0));
  const name = await layoutName(file, shape);
  check(Object.hasOwn(LAYOUTS, name));
  const [rows, columns] = shape;
  const matrix: Variable = {
    shape,
    kind: 'number',
    async load(): Promise<NdArray> {
      const data = await load('data');
      const values = new (data.values instanceof Float32Array ? Float32Array : Float64Array)(rows * columns);
      await LAYOUTS[name](load, shape, data, (i, j, value) => {
        check(i >>> 0 === i && j >>> 0 === j && i < rows && j < columns);
        values[i * columns + j] += Number(value);
      });
      return { shape, strides: stridesOf(shape, 'C'), kind: 'number', values };
    },
  };
  const others = [...file.variables].filter(([other]) => !PARTS.includes(other));
  return { ...file, variables: new Map([[others.length > 0 ? 'X' : '', matrix], ...others]) };
}
