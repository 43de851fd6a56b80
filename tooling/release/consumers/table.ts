import { classify, evaluate, train } from 'mlrank';
import { fromPath, readDataset } from 'mlrank/io';

async function main(): Promise<void> {
  const [corpus, queries] = await Promise.all(
    ['wine-train.csv', 'wine-test.csv'].map((name) => readDataset(fromPath(name))),
  );
  const model = train(corpus, { network: true });
  const { map, baseline } = evaluate(model, { corpus, queries });
  console.log(JSON.stringify({ rows: classify(model, { corpus, queries }).length, isBetter: map > baseline.map }));
}

void main();
