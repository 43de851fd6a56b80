import { type DenseMatrix, setBlock, zeros } from './matrix.js';

function join(parts: readonly DenseMatrix[], down: boolean, across: boolean): DenseMatrix {
  if (parts.length === 1) return parts[0];
  const total = (size: 'rows' | 'columns'): number => parts.reduce((sum, part) => sum + part[size], 0);
  const result = zeros(down ? total('rows') : parts[0].rows, across ? total('columns') : parts[0].columns);
  let [top, left] = [0, 0];
  for (const part of parts) {
    setBlock(result, top, left, part);
    if (down) top += part.rows;
    if (across) left += part.columns;
  }
  return result;
}

// Each of these returns a lone part itself, not a copy.

export function stackRows(parts: readonly DenseMatrix[]): DenseMatrix {
  return join(parts, true, false);
}

export function stackColumns(parts: readonly DenseMatrix[]): DenseMatrix {
  return join(parts, false, true);
}

export function blockDiagonal(parts: readonly DenseMatrix[]): DenseMatrix {
  return join(parts, true, true);
}
