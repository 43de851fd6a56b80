import { expectClose } from '@mlrank/fixtures';
import { it } from 'vitest';
import { matrixOf, referenceCases, rowData } from '../../formula/test/reference.js';
import { fitBag, fitIcr, fitKnn3, loadBag, loadIcr, loadKnn3 } from '../src/index.js';

it.each(referenceCases('knn3'))('knn3: %s', (_, { input, expected, tol }) => {
  const fitted = fitKnn3(rowData(input), { k: input.k });
  for (const model of [fitted, loadKnn3(JSON.stringify(fitted))]) {
    expectClose({ probabilities: model.probabilities(matrixOf(input.xTest)) }, expected, tol);
  }
});

it.each(referenceCases('bag'))('bag: %s', (_, { input, expected, tol }) => {
  const fitted = fitBag(rowData(input), {
    learner: input.learner === 'ols' ? 'linear' : input.learner,
    samples: input.members,
  });
  const rows = matrixOf(input.xTest);
  for (const model of [fitted, loadBag(JSON.stringify(fitted))]) {
    const got = input.levels
      ? { probabilities: model.probabilities(rows), classes: model.classes(rows) }
      : { predicted: model.predict(rows).flat() };
    expectClose({ ...got, oob: model.oob }, expected, tol);
  }
});

it.each(referenceCases('icr'))('icr, from any rotation: %s', (_, { input, expected, tol }) => {
  const [first, second] = [0, 1].map((seed) => fitIcr(rowData(input), { nComp: input.nComp, seed }));
  for (const model of [first, loadIcr(JSON.stringify(second))]) {
    expectClose({ predicted: model.predict(matrixOf(input.xTest)).flat() }, expected, tol);
  }
});
