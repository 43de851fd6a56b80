export const normalRows = (random, count, columns) =>
  Array.from({ length: count }, () => Array.from({ length: columns }, random.normal));

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export const meanSquare = (outputs, targets) => mean(outputs.map(([y], i) => (y - targets[i]) ** 2));

export const variance = (values) => mean(values.map((value) => value ** 2)) - mean(values) ** 2;

/** Central differences of a list-valued function: one row for each coordinate of x. */
export function differences(f, x, step = 1e-5) {
  return x.map((value, i) => {
    const [up, down] = [step, -step].map((shift) => f(x.with(i, value + shift)));
    return up.map((high, j) => (high - down[j]) / (2 * step));
  });
}
