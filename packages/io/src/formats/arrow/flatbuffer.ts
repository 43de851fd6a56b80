/** A table of a FlatBuffer. Its fields go by their order in the schema. Whatever lies outside throws a RangeError. */
export class FlatTable {
  private constructor(
    private readonly view: DataView,
    readonly position: number,
  ) {}

  static root(bytes: Uint8Array): FlatTable {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    return new FlatTable(view, view.getUint32(0, true));
  }

  /** Undefined for a field that has its default value. */
  private place(field: number): number | undefined {
    const vtable = this.position - this.view.getInt32(this.position, true);
    const entry = 4 + 2 * field;
    const offset = entry < this.view.getInt16(vtable, true) ? this.view.getInt16(vtable + entry, true) : 0;
    return offset === 0 ? undefined : this.position + offset;
  }

  private follow(place: number): number {
    return place + this.view.getUint32(place, true);
  }

  private integerAt(place: number, bytes: 1 | 2 | 4 | 8): number {
    if (bytes === 8) return Number(this.view.getBigInt64(place, true));
    if (bytes === 4) return this.view.getInt32(place, true);
    return bytes === 2 ? this.view.getInt16(place, true) : this.view.getUint8(place);
  }

  /** The places of a vector's items. */
  private items(field: number, itemBytes: number): number[] {
    const place = this.place(field);
    if (place === undefined) return [];
    const start = this.follow(place) + 4;
    const length = this.view.getUint32(start - 4, true);
    if (start + length * itemBytes > this.view.byteLength) throw new RangeError('A vector runs past the end.');
    return Array.from({ length }, (_, i) => start + i * itemBytes);
  }

  integer(field: number, bytes: 1 | 2 | 4 | 8): number {
    const place = this.place(field);
    return place === undefined ? 0 : this.integerAt(place, bytes);
  }

  table(field: number): FlatTable | undefined {
    const place = this.place(field);
    return place === undefined ? undefined : new FlatTable(this.view, this.follow(place));
  }

  tables(field: number): FlatTable[] {
    return this.items(field, 4).map((place) => new FlatTable(this.view, this.follow(place)));
  }

  /** A vector of structs, each of integers of these sizes, padding included. */
  structs(field: number, sizes: readonly (4 | 8)[]): number[][] {
    const starts = sizes.map((_, i) => sizes.slice(0, i).reduce((sum: number, size) => sum + size, 0));
    const itemBytes = sizes.reduce((sum: number, size) => sum + size, 0);
    return this.items(field, itemBytes).map((place) => sizes.map((size, i) => this.integerAt(place + starts[i], size)));
  }
}
