// What a worker thread loads in order to train members.
import { adoptBackend } from '@mlrank/linalg/kernels';
import { type PortableLoss, unpackLoss } from '@mlrank/solver';
import { type Course, MemberTrainer } from './member-trainer.js';

export async function open(
  { course, loss }: { course: Course; loss: PortableLoss },
  backendAddress: string | null,
): Promise<MemberTrainer> {
  adoptBackend(backendAddress);
  return new MemberTrainer(course, await unpackLoss(loss));
}
