import { decompress } from 'fzstd';

/** Into `size` bytes. Left to itself, the library would allocate whatever a damaged frame asks for, up to 2 GiB. */
export const unpackZstd = (frame: Uint8Array, size: number): Uint8Array => decompress(frame, new Uint8Array(size));
