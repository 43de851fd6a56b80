/**
 * P(|T| ≤ √ν·tan θ) for Student's T with ν degrees of freedom. With c = cos θ, the density of θ is proportional to
 * c^(ν−1), and its integral has the recurrence  Aᵥ₊₂ = Aᵥ + aᵥ,  aᵥ₊₂ = aᵥ·c²·(ν + 1)/(ν + 2).
 */
function centralMass(angle: number, freedom: number): number {
  const [sine, cosine] = [Math.sin(angle), Math.cos(angle)];
  const isOdd = freedom % 2 === 1;
  let mass = isOdd ? (2 * angle) / Math.PI : 0;
  let term = isOdd ? (2 * sine * cosine) / Math.PI : sine;
  for (let v = isOdd ? 1 : 0; v < freedom; v += 2) {
    mass += term;
    term *= (cosine * cosine * (v + 1)) / (v + 2);
  }
  return mass;
}

/** The t for which P(|T| ≤ t) = level, for a whole number of degrees of freedom from 1. */
export function studentLimit(level: number, freedom: number): number {
  let [low, high] = [0, Math.PI / 2];
  for (let step = 0; step < 50; step++) {
    const middle = (low + high) / 2;
    if (centralMass(middle, freedom) < level) low = middle;
    else high = middle;
  }
  return Math.sqrt(freedom) * Math.tan(high);
}
