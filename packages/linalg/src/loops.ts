// Plain JavaScript, for vectors that are not worth a call to other code.

export function dotInLoop(a: Float64Array, b: Float64Array): number {
  let even = 0;
  let odd = 0;
  const last = a.length % 2 === 1 ? a[a.length - 1] * b[a.length - 1] : 0;
  for (let i = 0; i + 1 < a.length; i += 2) {
    even += a[i] * b[i];
    odd += a[i + 1] * b[i + 1];
  }
  return even + odd + last;
}

/** target += factor · source */
export function addScaledInLoop(target: Float64Array, factor: number, source: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}
