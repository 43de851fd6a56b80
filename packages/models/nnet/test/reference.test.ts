import { expectClose } from '@mlrank/fixtures';
import { describe, it } from 'vitest';
import { formulaOptions, matrixOf, referenceCases, rowData, tableOf } from '../../formula/test/reference.js';
import {
  fitAvNnet,
  fitMultinom,
  fitNnet,
  fitPcaNnet,
  loadAvNnet,
  loadMultinom,
  loadNnet,
  loadPcaNnet,
  outputJacobian,
  predictionIntervals,
} from '../src/index.js';

const withSynthetic = (system) => [...referenceCases(system), ...referenceCases(`${system}-synthetic`)];
const renamed = ({ Wts, ...options }) => ({ ...options, wts: Wts });

/** Predictions come from the reopened model, so every case also tests its file. */
function predictions(model, load, input) {
  const reopened = load(JSON.stringify(model));
  const classes = model.levels && { classes: reopened.classes(input), probabilities: reopened.probabilities(input) };
  return { predicted: reopened.predict(input), ...classes };
}

describe('nnet', () => {
  it.each(referenceCases('nnet', 'evaluate'))('%s', (_, { input, expected, tol }) => {
    expectClose(fitNnet(rowData(input), { ...renamed(input.options), maxit: 0, hess: true }), expected, tol);
  });

  it.each(referenceCases('nnet', 'fit'))('%s', (_, { input, expected, tol }) => {
    const fit = fitNnet(rowData(input), renamed(input.options));
    expectClose({ ...fit, ...predictions(fit, loadNnet, input.xTest) }, expected, tol);
  });

  it.each(referenceCases('nnet', 'formula'))('%s', (_, { input, expected, tol }) => {
    const data = { table: tableOf(input.data), formula: input.formula };
    const fit = fitNnet(data, { ...formulaOptions(input), ...renamed(input.options) });
    expectClose({ ...fit, ...predictions(fit, loadNnet, tableOf(input.newData)) }, expected, tol);
  });
});

it.each(withSynthetic('multinom'))('multinom: %s', (_, { input, expected, tol }) => {
  const table = tableOf(input.data);
  const fit = fitMultinom(
    { table, formula: input.formula },
    { ...formulaOptions(input), ...input.options, weights: input.weights, hess: true },
  );
  const { predicted, classes } = predictions(fit, loadMultinom, table);
  const reopened = loadMultinom(JSON.stringify(fit));
  expectClose(
    { ...reopened, hessian: fit.hessian, fittedHead: fit.fitted.slice(0, 6), classesHead: classes.slice(0, 6) },
    expected,
    tol,
  );
  expectClose(predicted, fit.fitted, 1e-12);
});

it.each(withSynthetic('pcannet'))('pcaNNet: %s', (_, { input, expected, tol }) => {
  const data = rowData(input);
  const fit = fitPcaNnet(data, { ...renamed(input.options), thresh: input.thresh });
  const rows = input.testRows.map((row) => data.rows[row]);
  expectClose({ ...fit, scores: fit.scores(rows), ...predictions(fit, loadPcaNnet, rows) }, expected, tol);
});

it.each(referenceCases('avnnet'))('avNNet: %s', (_, { input, expected, tol }) => {
  // The members are given, and maxit 0 keeps them, so the response only sets the shape.
  const { levels, members } = input;
  const rows = matrixOf(input.xTest);
  const data = rowData({ x: rows, y: rows.map((_, i) => (levels ? levels[i % levels.length] : i)), levels });
  const model = fitAvNnet(data, { ...input.options, repeats: members.length, wts: members, maxit: 0 });
  const got = predictions(model, loadAvNnet, rows);
  expectClose(levels ? got : { predicted: got.predicted.flat() }, expected, tol);
});

it.each(referenceCases('predint'))('intervals: %s', (_, { input, expected, tol }) => {
  const { node, wts, funName, linout, alpha, lambda, ...data } = input;
  const network = { node, wts, funName, linout };
  const results = [predictionIntervals(network, data, { alpha, lambda })];
  if (node.length === 3 && funName === 'sigmoid') {
    // The same residuals, around this network's own outputs.
    const options = { size: node[1], wts, linout, maxit: 0 };
    const { fitted } = fitNnet({ rows: data.xTrain, targets: data.yTrain }, options);
    const targets = fitted.map(([y], i) => y + data.yTrain[i] - data.yFit[i]);
    const saved = JSON.stringify(fitNnet({ rows: data.xTrain, targets }, options));
    results.push(loadNnet(saved).intervals(data.newData, { alpha, lambda }));
  }
  for (const { intervals, ...summary } of results) {
    const bounds = ['yPredValue', 'lowerBound', 'upperBound'].map((name) => [name, intervals.map((row) => row[name])]);
    const jacobianNew = outputJacobian(network, data.newData);
    expectClose({ ...summary, ...Object.fromEntries(bounds), jacobianNew }, expected, tol);
  }
});
