import { createRandom } from '@mlrank/linalg';

/** Customers who leave if they are on the basic plan and pay little, or on another and pay much. No line parts them. */
export function customers(count, seed) {
  const random = createRandom(seed);
  return Array.from({ length: count }, (_, at) => {
    const [plan, spend] = [['basic', 'plus', 'pro'][random.integer(3)], Math.round(1e4 * random.uniform()) / 100];
    return {
      id: `c${seed}-${at}`,
      joined: new Date(Date.UTC(2021, 0, random.integer(1000))).toISOString().slice(0, 10),
      plan,
      paperless: random.uniform() < 0.5 ? 'yes' : 'no',
      spend,
      age: random.uniform() < 0.1 ? null : 20 + random.integer(50),
      label: (plan === 'basic') === spend < 50 ? 'left' : 'stayed',
    };
  });
}

/** `make` gives a row's label from its normal values, and may change them. */
export function normalRows(count, width, seed, make) {
  const random = createRandom(seed);
  const rows = Array.from({ length: count }, () => Array.from({ length: width }, random.normal));
  return { rows, labels: rows.map(make) };
}
