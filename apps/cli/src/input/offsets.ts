import { OFFSETS_UNUSED, withoutOffsets } from '@mlrank/adapter/internal';
import type { Adapter } from '@mlrank/adapter/model';
import type { Terminal } from '../terminal.js';

interface Documents {
  ids?: ArrayLike<unknown>;
  isNumbered?: boolean;
}

/** A row's number names another document as soon as the corpus changes, so it cannot own an offset. */
export const hasLastingIds = ({ ids, isNumbered }: Documents): boolean => ids !== undefined && !isNumbered;

/** As much of the adapter as applies to these documents. */
export function adapterFor(adapter: Adapter, documents: Documents, terminal: Terminal): Adapter {
  if (adapter.offsetCount === 0 || hasLastingIds(documents)) return adapter;
  terminal.warn([OFFSETS_UNUSED]);
  return withoutOffsets(adapter);
}
