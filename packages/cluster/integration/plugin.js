import { map } from '@mlrank/loss-map';

// MAP under another name. In a worker, MISHAP says what happens once the real queries begin.
const mishap = process.env.MISHAP;
const pause = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
let calls = 0;

const mishaps = {
  die: () => calls === 2000 && process.kill(process.pid, 'SIGKILL'),
  dawdle: () => calls <= 600 && pause(10),
  crawl: () => pause(10),
  fail() {
    throw new Error('out of luck');
  },
};

export default {
  name: 'accident-prone',
  value: map.value,
  oracle(query, ahead) {
    if (mishap && query.irrelevant.length > 200) {
      if (++calls === 1) console.error('Under way');
      mishaps[mishap]();
    }
    map.oracle(query, ahead);
  },
};

export const ridge = { name: 'ridge', trace: 0.5, frobenius: 0.25 };
