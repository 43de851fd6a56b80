/** Lists of indices, end to end: list i is values[starts[i]] to values[starts[i + 1] − 1]. */
export interface IndexLists {
  readonly starts: Int32Array;
  readonly values: Int32Array;
}

export function packLists(lists: readonly ArrayLike<number>[]): IndexLists {
  const starts = new Int32Array(lists.length + 1);
  for (let i = 0; i < lists.length; i++) starts[i + 1] = starts[i] + lists[i].length;
  const values = new Int32Array(starts[lists.length]);
  for (let i = 0; i < lists.length; i++) values.set(lists[i], starts[i]);
  return { starts, values };
}

export function listAt({ starts, values }: IndexLists, index: number): Int32Array {
  return values.subarray(starts[index], starts[index + 1]);
}

export function lengthAt({ starts }: IndexLists, index: number): number {
  return starts[index + 1] - starts[index];
}

/** For each value below `count`, the lists that hold it, in order. */
export function invertLists(lists: IndexLists, count: number): IndexLists {
  const starts = new Int32Array(count + 1);
  for (let at = 0; at < lists.values.length; at++) starts[lists.values[at] + 1]++;
  for (let value = 0; value < count; value++) starts[value + 1] += starts[value];
  const next = starts.slice();
  const values = new Int32Array(lists.values.length);
  for (let list = 0; list + 1 < lists.starts.length; list++) {
    for (let at = lists.starts[list]; at < lists.starts[list + 1]; at++) values[next[lists.values[at]]++] = list;
  }
  return { starts, values };
}

/** The values that pass the test of their list, and the places in `values` that they came from. */
export function filterLists(
  { starts, values }: IndexLists,
  testOf: (list: number) => (value: number) => boolean,
): { lists: IndexLists; places: number[] } {
  const ownStarts = new Int32Array(starts.length);
  const places: number[] = [];
  for (let list = 0; list + 1 < starts.length; list++) {
    const isKept = testOf(list);
    for (let at = starts[list]; at < starts[list + 1]; at++) if (isKept(values[at])) places.push(at);
    ownStarts[list + 1] = places.length;
  }
  return { lists: { starts: ownStarts, values: Int32Array.from(places, (place) => values[place]) }, places };
}
