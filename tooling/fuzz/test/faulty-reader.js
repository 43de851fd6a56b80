// Goes wrong in each of the ways that the supervisor must notice.
import { serve } from '../dist/supervise.js';

const kept = [];
const WAYS = [
  () => process.exit(9),
  () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0),
  () => {
    for (;;) kept.push(new Uint8Array(2 ** 24).fill(1));
  },
  () => kept.push(new Uint8Array(2 ** 30)),
  () => undefined,
];

serve(async (index) => {
  WAYS[index]();
  return 'read';
});
