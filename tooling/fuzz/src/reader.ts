// The process that reads the cases. It may crash or hang, which is why it is not the one that keeps count.
import { type Input, readDataset, readJudgments, readKernels, readTable } from '@mlrank/io';
import { isInputError } from '@mlrank/validate';
import { type Case, makeCase } from './cases.js';
import { serve, type Verdict } from './supervise.js';

/** What shows that a message was not written for this case. */
const NOT_PLAIN = /\bundefined\b|\[object |\n\s+at |[^\P{Cc}\n]/u;

const READERS = {
  readDataset: (file: Input) => readDataset(file, { labels: 'optional', metadata: true }),
  readJudgments,
  readKernels,
  readTable,
};

async function judge({ name, bytes, reader }: Case): Promise<Verdict> {
  try {
    await READERS[reader]({ name, bytes });
    return 'read';
  } catch (error) {
    if (!isInputError(error)) return { fault: String((error as Error)?.stack ?? error) };
    const isPlain = !NOT_PLAIN.test(error.message) && error.message.length < 4000;
    return isPlain ? 'refused' : { fault: `The message is not plain: ${JSON.stringify(error.message.slice(0, 300))}` };
  }
}

serve((index, { samples, seed }: { samples: string[]; seed: number }) => judge(makeCase(samples, seed, index)));
