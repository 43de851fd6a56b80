// What a worker thread loads in order to compute chunks.
import { adoptBackend } from '@mlrank/linalg/kernels';
import type { PassData } from './chunk.js';
import { ChunkWorker } from './chunk-worker.js';
import { type PortableLoss, unpackLoss } from './portable-loss.js';

export async function open(
  { data, loss }: { data: PassData; loss: PortableLoss },
  backendAddress: string | null,
): Promise<ChunkWorker> {
  adoptBackend(backendAddress);
  return new ChunkWorker(data, await unpackLoss(loss));
}
