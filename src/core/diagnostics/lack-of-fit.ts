// The model against one mean for each distinct row of X.
import { type Fit, residualsOf, whitened } from "../fit/fit";
import { regress, rFactorOf } from "../numeric/qr";
import type { Columns } from "../numeric/vectors";
import { whole } from "../phrases";
import type { Diagnostic } from "../result";
import { fTest, leaveOut } from "./auxiliary";

/** With correlated errors each distinct row needs a column: at most so many, with so many cells in all. */
const [MOST_MEANS, MOST_CELLS] = [500, 2e7];

/** Numbers the distinct rows, through a hash table with open addressing. */
function distinctRows(x: Columns): { codes: Int32Array; count: number } {
  const rows = x[0].length;
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * rows))).fill(-1);
  const codes = new Int32Array(rows);
  const number = new Float64Array(1);
  const bits = new Int32Array(number.buffer);
  let count = 0;
  for (let i = 0; i < rows; i++) {
    let hash = 0;
    for (const column of x) {
      // Adding 0 turns −0 into 0.
      number[0] = column[i] + 0;
      hash = Math.imul(Math.imul(hash ^ bits[0], 0x85ebca6b) ^ bits[1] ^ (bits[1] >>> 13), 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    let slot = hash & (slots.length - 1);
    while (slots[slot] >= 0 && !x.every((column) => column[i] === column[slots[slot]]))
      slot = (slot + 1) % slots.length;
    codes[i] = slots[slot] < 0 ? count++ : codes[slots[slot]];
    slots[slot] = i;
  }
  return { codes, count };
}

function pureErrorOfIndependent(fit: Fit, codes: Int32Array, count: number): { squares: number; means: number } {
  const { residuals } = fit.regression();
  const precision = (i: number) => fit.scaling.inverseSds?.[i] ?? 1;
  const [sums, weights] = [new Float64Array(count), new Float64Array(count)];
  codes.forEach((code, i) => {
    sums[code] += precision(i) * residuals[i];
    weights[code] += precision(i) ** 2;
  });
  const squares = codes.reduce(
    (sum, code, i) => sum + (residuals[i] - (precision(i) * sums[code]) / weights[code]) ** 2,
    0,
  );
  return { squares, means: count };
}

function pureErrorOfCorrelated(fit: Fit, codes: Int32Array, count: number): { squares: number; means: number } {
  if (count > MOST_MEANS || count * codes.length > MOST_CELLS)
    leaveOut(`${whole(count)} distinct rows of regressors are too many beside a correlation`);
  const indicators = Array.from({ length: count }, () => new Float64Array(codes.length));
  codes.forEach((code, i) => (indicators[code][i] = 1));
  fit.whitener.solve(indicators);
  const { kept, residualSquares } = regress(
    rFactorOf([...indicators, ...whitened(fit, [residualsOf(fit.design, fit.coefficients)])]),
  );
  return { squares: residualSquares, means: kept.length };
}

export function lackOfFit(fit: Fit): Diagnostic {
  const { design, observations, rss } = fit;
  const { codes, count } = distinctRows(design.x);
  if (count >= observations) leaveOut("no two rows have the same regressors");
  if (count <= design.x.length) leaveOut("the formula already gives each distinct row its own mean");
  const pure = (fit.covariance.tiesRows ? pureErrorOfCorrelated : pureErrorOfIndependent)(fit, codes, count);
  if (pure.squares < 1e-20 * rss) leaveOut("rows with the same regressors also have the same response");
  return fTest(
    rss - pure.squares,
    pure.means - design.x.length,
    pure.squares,
    observations - pure.means,
    "F, against one mean for each distinct row of regressors",
  );
}
