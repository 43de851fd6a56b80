import { createRandom } from '@mlrank/linalg';
import { parseHTML } from 'linkedom';

export const parse = (text) => parseHTML(text).document;

export const textsOf = (root, selector) => [...root.querySelectorAll(selector)].map((node) => node.textContent);

/** Classes that differ in their first feature alone. */
export function blobs(count, features, classes) {
  const random = createRandom(1);
  const labels = Array.from({ length: count }, (_, row) => row % classes);
  const rows = labels.map((label) => Array.from({ length: features }, (_, j) => random.normal() + (j ? 0 : 3 * label)));
  return { rows, labels };
}

export const AWKWARD = ['<script>x()</script>', '</text><b a="1">&amp;', '__proto__', "]]> <!-- '\u00a0\u0001\ud800"];

/** Labels and feature names that look like markup. */
export function awkwardData() {
  const { rows, labels } = blobs(40, 4, 4);
  return { rows, labels: labels.map((label) => AWKWARD[label]), featureNames: AWKWARD };
}
