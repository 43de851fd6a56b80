import { checkRegularizer } from '@mlrank/plugin';
import { expect, it } from 'vitest';
import { robust } from '../src/index.js';

it('adds λ times the row lengths to the trace', () => {
  const regularizer = robust(2);
  expect(regularizer.trace).toBe(1);
  expect(regularizer.value([Float64Array.of(4, 3), Float64Array.of(3, 4)], 0)).toBe(20);
});

it('has the gradient that finite differences give, on top of another term too', () => {
  expect(() => checkRegularizer(robust(0.7, robust(2)))).not.toThrow();
});
