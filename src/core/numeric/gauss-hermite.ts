import { eigenvalues } from "./eigenvalues";
import { onceEach } from "./vectors";

/** ∫ f(x) dx ≈ Σ weight·f(node), exactly so for a polynomial of degree under 2·count times the normal density. */
export const gaussHermite = onceEach((count: number): { nodes: Float64Array; weights: Float64Array } => {
  const recurrence = Array.from({ length: count }, (_, i) =>
    Float64Array.from({ length: count }, (_entry, j) => (Math.abs(i - j) === 1 ? Math.sqrt(Math.max(i, j)) : 0)),
  );
  const nodes = eigenvalues(recurrence).sort();
  // The eigenvectors would give the outer weights no digits, and the Hermite functions do.
  const weights = nodes.map((node) => {
    let [before, now, squares] = [0, Math.exp(-(node * node) / 4), 0];
    for (let degree = 0; degree < count; degree++) {
      squares += now * now;
      [before, now] = [now, (node * now - Math.sqrt(degree) * before) / Math.sqrt(degree + 1)];
    }
    return Math.sqrt(2 * Math.PI) / squares;
  });
  return { nodes, weights };
});
