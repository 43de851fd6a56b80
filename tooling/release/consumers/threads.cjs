// Trains on two threads until the second has helped: threads.cjs import|require CORE [LOSS MODULE]
const { readFileSync } = require('node:fs');

async function main(way, core, lossName, lossModule) {
  const load = way === 'import' ? (name) => import(name) : require;
  const lines = readFileSync('digits-train.csv', 'utf8').trim().split('\n').slice(1);
  const cells = lines.map((line) => line.split(',').map(Number));
  const data = { rows: cells.map((row) => row.slice(0, -1)), labels: cells.map((row) => row.at(-1)) };
  const loss = lossName && (await load(lossModule))[lossName];
  if (lossName && !loss) throw new Error(`${lossModule} has no ${lossName}.`);
  const onProgress = () => globalThis.chunksDone > 0 && process.exit();
  const { train } = await load(core);
  // On a quick machine, one fit ends before a thread has started.
  for (let fit = 0; fit < 30; fit++) train(data, { loss, C: 100, shortlist: false, threads: 2, onProgress });
}

main(...process.argv.slice(2));
