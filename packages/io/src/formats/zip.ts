import { unzipSync } from 'fflate';
import { parsedBy } from '../messages.js';

/** The unpacked size of each file in a zip archive, without folders and the extras that macOS adds. */
export function listZip(bytes: Uint8Array): Promise<Map<string, number>> {
  return parsedBy('zip', () => {
    const sizes = new Map<string, number>();
    let entries = 0;
    unzipSync(bytes, {
      filter({ name, originalSize }) {
        // An entry of the directory takes at least 46 bytes.
        if (++entries * 46 > bytes.length) throw new RangeError('The directory lists more entries than fit.');
        if (!/\/$|^__MACOSX\/|\.DS_Store$/.test(name)) sizes.set(name, originalSize);
        return false;
      },
    });
    return sizes;
  });
}

export function unzip(bytes: Uint8Array, names: ReadonlyMap<string, number>): Promise<[string, Uint8Array][]> {
  return parsedBy('zip', () => Object.entries(unzipSync(bytes, { filter: ({ name }) => names.has(name) })));
}
