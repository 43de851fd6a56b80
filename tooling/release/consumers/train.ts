import { type Dataset, evaluate, loadModel, type MatrixLike, type MetricModel, train } from '@mlrank/core';
import { mlrTrain } from '@mlrank/core/matlab';
import { map } from '@mlrank/loss-map';

// The first column holds the class, and the second is noise.
const rows = Array.from({ length: 60 }, (_, i) => [(i % 3) + Math.sin(i) / 4, Math.cos(7 * i)]);
const labels = rows.map((_, i) => i % 3);

const model: MetricModel = loadModel(JSON.stringify(train({ rows, labels }, { loss: map, C: 100 })));
const scores = evaluate(model, { corpus: { rows, labels } });
const columns = [0, 1].map((j) => rows.map((row) => row[j]));
const { W } = mlrTrain(columns, labels, 100, 'map');

// The rows of a data set stay a matrix to the compiler, though training also takes objects.
void ((data: Dataset): MatrixLike | undefined => data.rows);
void (() => train({ rows: [{ plan: 'basic', label: 'left' }] }));

// @ts-expect-error: this would pass if the types were lost.
void (() => train({ rows, labels }, { C: 'large' }));

console.log(JSON.stringify({ learned: scores.map, baseline: scores.baseline?.map, W }));
