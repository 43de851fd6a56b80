// Matrix products and squared distances. The right operand is packed into panels two vectors wide,
// and a tile of 4 rows × 1 panel stays in registers. Strides count elements.

const PANEL_BYTES: usize = 32;
// A panel this deep stays in the first cache, and this many rows of it in the second.
const DEPTH_BLOCK: i32 = 256;
const ROW_BLOCK: i32 = 64;
const EDGE_TILE: usize = memory.data(4 * 32, 16);

function pack<T>(source: usize, depth: i32, columns: i32, depthStride: i32, columnStride: i32, packed: usize): void {
  const width = <i32>(PANEL_BYTES / sizeof<T>());
  const columnStep = <usize>columnStride * sizeof<T>();
  let target = packed;
  for (let first = 0; first < columns; first += width) {
    const filled = min(width, columns - first);
    let line = source + <usize>first * columnStep;
    for (let k = 0; k < depth; k++) {
      if (filled === width && columnStride === 1) {
        v128.store(target, v128.load(line));
        v128.store(target, v128.load(line, 16), 16);
      } else {
        for (let j = 0; j < width; j++) {
          store<T>(target + <usize>j * sizeof<T>(), j < filled ? load<T>(line + <usize>j * columnStep) : <T>0);
        }
      }
      line += <usize>depthStride * sizeof<T>();
      target += PANEL_BYTES;
    }
  }
}

// Term is i8 for a·b and i16 for (a − b)²: a type, so that the choice is made when compiling.
function addTerm<T, Term>(sum: v128, a: v128, b: v128): v128 {
  if (sizeof<Term>() === 1) return v128.add<T>(sum, v128.mul<T>(a, b));
  const difference = v128.sub<T>(a, b);
  return v128.add<T>(sum, v128.mul<T>(difference, difference));
}

function storeRow<T>(target: usize, low: v128, high: v128, add: bool): void {
  v128.store(target, add ? v128.add<T>(low, v128.load(target)) : low);
  v128.store(target, add ? v128.add<T>(high, v128.load(target, 16)) : high, 16);
}

function tile<T, Term>(
  a: usize,
  rowStep: usize,
  depthStep: usize,
  rows: i32,
  panel: usize,
  depth: i32,
  c: usize,
  cStep: usize,
  add: bool,
): void {
  // Rows past the edge repeat the last one; the caller drops them.
  const row1 = rowStep * <usize>min(1, rows - 1);
  const row2 = rowStep * <usize>min(2, rows - 1);
  const row3 = rowStep * <usize>min(3, rows - 1);
  let low0 = i32x4.splat(0);
  let low1 = low0;
  let low2 = low0;
  let low3 = low0;
  let high0 = low0;
  let high1 = low0;
  let high2 = low0;
  let high3 = low0;
  const end = panel + <usize>depth * PANEL_BYTES;
  let at = a;
  let b = panel;
  do {
    const low = v128.load(b);
    const high = v128.load(b, 16);
    let value = v128.load_splat<T>(at);
    low0 = inline.always(addTerm<T, Term>(low0, value, low));
    high0 = inline.always(addTerm<T, Term>(high0, value, high));
    value = v128.load_splat<T>(at + row1);
    low1 = inline.always(addTerm<T, Term>(low1, value, low));
    high1 = inline.always(addTerm<T, Term>(high1, value, high));
    value = v128.load_splat<T>(at + row2);
    low2 = inline.always(addTerm<T, Term>(low2, value, low));
    high2 = inline.always(addTerm<T, Term>(high2, value, high));
    value = v128.load_splat<T>(at + row3);
    low3 = inline.always(addTerm<T, Term>(low3, value, low));
    high3 = inline.always(addTerm<T, Term>(high3, value, high));
    at += depthStep;
    b += PANEL_BYTES;
  } while (b < end);
  inline.always(storeRow<T>(c, low0, high0, add));
  inline.always(storeRow<T>(c + cStep, low1, high1, add));
  inline.always(storeRow<T>(c + 2 * cStep, low2, high2, add));
  inline.always(storeRow<T>(c + 3 * cStep, low3, high3, add));
}

/** The low half of a tile, for a last panel that is at most half full. It is written to the edge tile. */
function narrowTile<T, Term>(a: usize, rowStep: usize, depthStep: usize, rows: i32, panel: usize, depth: i32): void {
  const row1 = rowStep * <usize>min(1, rows - 1);
  const row2 = rowStep * <usize>min(2, rows - 1);
  const row3 = rowStep * <usize>min(3, rows - 1);
  let sum0 = i32x4.splat(0);
  let sum1 = sum0;
  let sum2 = sum0;
  let sum3 = sum0;
  for (let at = a, b = panel, end = panel + <usize>depth * PANEL_BYTES; b < end; at += depthStep, b += PANEL_BYTES) {
    const low = v128.load(b);
    sum0 = inline.always(addTerm<T, Term>(sum0, v128.load_splat<T>(at), low));
    sum1 = inline.always(addTerm<T, Term>(sum1, v128.load_splat<T>(at + row1), low));
    sum2 = inline.always(addTerm<T, Term>(sum2, v128.load_splat<T>(at + row2), low));
    sum3 = inline.always(addTerm<T, Term>(sum3, v128.load_splat<T>(at + row3), low));
  }
  v128.store(EDGE_TILE, sum0);
  v128.store(EDGE_TILE + PANEL_BYTES, sum1);
  v128.store(EDGE_TILE + 2 * PANEL_BYTES, sum2);
  v128.store(EDGE_TILE + 3 * PANEL_BYTES, sum3);
}

function copyEdge<T>(rows: i32, columns: i32, c: usize, cStep: usize, add: bool): void {
  for (let i: usize = 0; i < <usize>rows; i++) {
    for (let j: usize = 0; j < <usize>columns; j++) {
      const target = c + i * cStep + j * sizeof<T>();
      const value = load<T>(EDGE_TILE + i * PANEL_BYTES + j * sizeof<T>());
      store<T>(target, add ? value + load<T>(target) : value);
    }
  }
}

function allTiles<T, Term>(
  a: usize,
  rowStride: i32,
  depthStride: i32,
  packed: usize,
  rows: i32,
  columns: i32,
  depth: i32,
  c: usize,
  accumulate: bool,
): void {
  const width = <i32>(PANEL_BYTES / sizeof<T>());
  const rowStep = <usize>rowStride * sizeof<T>();
  const depthStep = <usize>depthStride * sizeof<T>();
  const cStep = <usize>columns * sizeof<T>();
  if (depth === 0 && !accumulate) memory.fill(c, 0, <usize>rows * cStep);
  for (let k = 0; k < depth; k += DEPTH_BLOCK) {
    const deep = min(DEPTH_BLOCK, depth - k);
    const add = accumulate || k > 0;
    for (let firstRow = 0; firstRow < rows; firstRow += ROW_BLOCK) {
      const lastRow = min(rows, firstRow + ROW_BLOCK);
      let panel = packed + <usize>k * PANEL_BYTES;
      for (let j = 0; j < columns; j += width) {
        for (let i = firstRow; i < lastRow; i += 4) {
          const from = a + <usize>i * rowStep + <usize>k * depthStep;
          const to = c + <usize>i * cStep + <usize>j * sizeof<T>();
          if (i + 4 <= rows && j + width <= columns) {
            tile<T, Term>(from, rowStep, depthStep, 4, panel, deep, to, cStep, add);
          } else {
            if (2 * (columns - j) <= width) narrowTile<T, Term>(from, rowStep, depthStep, rows - i, panel, deep);
            else tile<T, Term>(from, rowStep, depthStep, rows - i, panel, deep, EDGE_TILE, PANEL_BYTES, false);
            copyEdge<T>(min(4, rows - i), min(width, columns - j), to, cStep, add);
          }
        }
        panel += <usize>depth * PANEL_BYTES;
      }
    }
  }
}

export function pack64(b: usize, depth: i32, columns: i32, depthStride: i32, columnStride: i32, packed: usize): void {
  pack<f64>(b, depth, columns, depthStride, columnStride, packed);
}

export function pack32(b: usize, depth: i32, columns: i32, depthStride: i32, columnStride: i32, packed: usize): void {
  pack<f32>(b, depth, columns, depthStride, columnStride, packed);
}

export function product64(
  a: usize,
  down: i32,
  along: i32,
  b: usize,
  m: i32,
  n: i32,
  k: i32,
  c: usize,
  add: bool,
): void {
  allTiles<f64, i8>(a, down, along, b, m, n, k, c, add);
}

export function product32(
  a: usize,
  down: i32,
  along: i32,
  b: usize,
  m: i32,
  n: i32,
  k: i32,
  c: usize,
  add: bool,
): void {
  allTiles<f32, i8>(a, down, along, b, m, n, k, c, add);
}

export function distances64(a: usize, packed: usize, rows: i32, columns: i32, depth: i32, c: usize): void {
  allTiles<f64, i16>(a, depth, 1, packed, rows, columns, depth, c, false);
}
