// Preloaded with --require. Writes the number of chunks that worker threads answered to chunks.txt.
const { writeFileSync } = require('node:fs');
const threads = require('node:worker_threads');

if (threads.isMainThread) {
  const receive = threads.receiveMessageOnPort;
  globalThis.chunksDone = 0;
  threads.receiveMessageOnPort = (port) => {
    const received = receive(port);
    if (received?.message.answer?.sums) globalThis.chunksDone++;
    return received;
  };
  process.on('exit', () => writeFileSync('chunks.txt', String(globalThis.chunksDone)));
}
