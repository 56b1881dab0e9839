// A process with more terms than it needs spends them on pairs of roots that nearly cancel: a narrow peak or notch in
// its spectrum, at any frequency where the residuals have one by chance. Each frequency has a maximum of its own, so
// the process is grown by one pair at a time, and each pair is tried at all of them.
import { evenly } from "../../numeric/vectors";
import type { Growth } from "../structure";

/** The moduli of the new roots' reciprocals, and how many frequencies roots of that width tell apart. */
const SHAPES = [
  { ar: 0.97, ma: 0.995, frequencies: 160 },
  { ar: 0.99, ma: 0.97, frequencies: 160 },
  { ar: 0.88, ma: 0.96, frequencies: 50 },
  { ar: 0.95, ma: 0.87, frequencies: 50 },
  { ar: 0.4, ma: 0.7, frequencies: 12 },
  { ar: 0.7, ma: 0.4, frequencies: 12 },
];

/** Multiplies 1 − sign·Σ coefficient·Bᵏ, whose last two coefficients are 0, by the quadratic with these roots. */
function withPair(coefficients: Float64Array, sign: number, modulus: number, frequency: number): Float64Array {
  const term = (lag: number) => (lag === 0 ? 1 : -sign * (coefficients[lag - 1] ?? 0));
  const [linear, square] = [-2 * modulus * Math.cos(frequency), modulus ** 2];
  return coefficients.map((_, k) => -sign * (term(k + 1) + linear * term(k) + square * term(k - 1)));
}

/** From the smallest process that lacks only whole pairs. */
export function armaGrowth(p: number, q: number): Growth[] {
  const lastOf = (end: number, count: number) => Array.from({ length: count }, (_, k) => end - 1 - k);
  const scans = (values: Float64Array) =>
    SHAPES.map(({ ar, ma, frequencies }) =>
      evenly(0, Math.PI, frequencies).map((frequency) =>
        Float64Array.of(
          ...withPair(values.subarray(0, p), 1, ar, frequency),
          ...withPair(values.subarray(p), -1, ma, frequency),
        ),
      ),
    );
  const pairs = Math.floor(Math.min(p, q) / 2);
  return Array.from({ length: pairs + 1 }, (_, grown) => ({
    idle: [...lastOf(p, 2 * (pairs - grown)), ...lastOf(p + q, 2 * (pairs - grown))],
    scans: grown === 0 ? (values) => [[values]] : scans,
  }));
}
