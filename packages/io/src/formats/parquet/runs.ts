import { damaged } from '../../messages.js';

/** Parquet's mix of runs and packed bits, in which levels and places in a dictionary are stored. It is read as needed. */
export class Runs {
  /** After `peek`: the next value, and how many times it comes. */
  value = 0;
  count = 0;

  private at = 0;
  /** Of the packed values in hand: how many are left, and the place of the next, in bits. */
  private packed = 0;
  private bit = 0;

  /** A width of 0 gives zeros without end. */
  constructor(
    private readonly bytes: Uint8Array,
    private readonly width: number,
  ) {
    if (!(width <= 32)) throw damaged('Parquet');
    if (width === 0) this.count = Infinity;
  }

  private nextByte(): number {
    if (this.at >= this.bytes.length) throw damaged('Parquet');
    return this.bytes[this.at++];
  }

  private readHeader(): void {
    let header = 0;
    for (let scale = 1, byte = 128; byte >= 128; scale *= 128) {
      byte = this.nextByte();
      header += (byte & 127) * scale;
    }
    if (!(header < 2 ** 32)) throw damaged('Parquet');
    if (header & 1) {
      // Writers may leave out the padding of the last group.
      this.packed = Math.min(8 * (header >>> 1), Math.floor((8 * (this.bytes.length - this.at)) / this.width));
      this.bit = 8 * this.at;
      this.at += (header >>> 1) * this.width;
      return;
    }
    this.count = header >>> 1;
    this.value = 0;
    for (let shift = 0; shift < this.width; shift += 8) this.value += this.nextByte() * 2 ** shift;
  }

  private unpack(): number {
    const { bytes, width, bit } = this;
    const at = Math.floor(bit / 8);
    const shift = bit - 8 * at;
    let word = (bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)) >>> shift;
    if (shift + width > 32) word |= bytes[at + 4] << (32 - shift);
    this.bit += width;
    this.packed--;
    return word & (-1 >>> (32 - width));
  }

  peek(): number {
    while (this.count === 0) {
      if (this.packed === 0) this.readHeader();
      else [this.value, this.count] = [this.unpack(), 1];
    }
    return this.value;
  }

  /** Fills `into` with the entries of the dictionary that the next values point to. */
  lookUp<T>(dictionary: ArrayLike<T>, into: { [place: number]: T; length: number }): void {
    const { length } = dictionary;
    for (let at = 0; at < into.length; ) {
      if (this.count === 0 && this.packed === 0) this.readHeader();
      const isRun = this.count > 0;
      const end = at + Math.min(into.length - at, isRun ? this.count : this.packed);
      if (isRun) this.count -= end - at;
      for (; at < end; at++) {
        const place = isRun ? this.value : this.unpack();
        if (!(place >= 0 && place < length)) throw damaged('Parquet');
        into[at] = dictionary[place];
      }
    }
  }
}
