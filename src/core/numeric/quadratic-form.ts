/** Q = Σ weights[i]·u[i]² + (extra'u)², for independent standard normal u. */
interface Form {
  readonly weights: Float64Array;
  /** With it, no weight may be positive. */
  readonly extra?: Float64Array;
}

/** log E[exp(s·Q)] at s = re + i·im; the real part is NaN at a real s beyond the first pole. */
function cumulant({ weights, extra }: Form, re: number, im: number): [number, number] {
  let modulus = 0;
  let angle = 0;
  let sumRe = 0;
  let sumIm = 0;
  for (let i = 0; i < weights.length; i++) {
    const a = 1 - 2 * re * weights[i];
    const b = -2 * im * weights[i];
    if (a <= 0) return [NaN, 0];
    const squared = a * a + b * b;
    modulus += Math.log(squared);
    angle += Math.atan2(b, a);
    if (!extra) continue;
    sumRe += (extra[i] * extra[i] * a) / squared;
    sumIm -= (extra[i] * extra[i] * b) / squared;
  }
  // The matrix determinant lemma. Eigenvalues interlace, so this factor's angle needs no unwrapping.
  const a = 1 - 2 * (re * sumRe - im * sumIm);
  const b = -2 * (re * sumIm + im * sumRe);
  if (im === 0 && a <= 0) return [NaN, 0];
  return [-(modulus + Math.log(a * a + b * b)) / 4, -(angle + Math.atan2(b, a)) / 2];
}

/** Where E[exp(s·Q)]/s is least, by ternary search in log s. */
function saddlePoint(form: Form, scale: number): number {
  const height = (logS: number) => cumulant(form, Math.exp(logS), 0)[0] - logS;
  let low = -Math.log(10 * scale * form.weights.length);
  let high = 40 - Math.log(scale);
  while (high - low > 1e-5) {
    const [left, right] = [low + (high - low) / 3, high - (high - low) / 3];
    if (height(right) < height(left)) low = left;
    else high = right;
  }
  return Math.exp(low);
}

/**
 * P(Q > 0). This is Imhof's inversion of the characteristic function, taken along the line through the saddle point
 * instead of the imaginary axis: nothing cancels there, so a tiny probability keeps its digits.
 */
export function chancePositive(form: Form): number {
  const extraSquares = form.extra?.reduce((sum, entry) => sum + entry * entry, 0) ?? 0;
  if (extraSquares === 0 && !form.weights.some((weight) => weight > 0)) return 0;
  if (!form.weights.some((weight) => weight < 0)) return 1;
  const saddle = saddlePoint(
    form,
    form.weights.reduce((most, weight) => Math.max(most, Math.abs(weight)), extraSquares),
  );
  const [peak] = cumulant(form, saddle, 0);
  // The trapezoid rule needs steps well inside the distance to the nearest pole, and inside the peak's width.
  let width = saddle;
  while (!(cumulant(form, saddle + width, 0)[0] + cumulant(form, saddle - width, 0)[0] - 2 * peak < 2)) width /= 2;
  const step = 0.05;
  let sum = width / saddle / 2;
  for (let x = step; x < 100; x += step) {
    const t = width * Math.sinh(x);
    const [re, im] = cumulant(form, saddle, t);
    const size = (Math.exp(re - peak) * width * Math.cosh(x)) / Math.hypot(saddle, t);
    sum += size * Math.cos(im - Math.atan2(t, saddle));
    if (size < 1e-13 * Math.abs(sum)) break;
  }
  return Math.min(1, Math.max(0, (Math.exp(peak) * sum * step) / Math.PI));
}
