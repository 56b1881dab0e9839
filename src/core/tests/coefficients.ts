import { ARBITRARY, PERFECT, stands, steady } from "../fit/figures";
import { crossProducts } from "../numeric/blocks";
import type { Coefficient, Figure, Result } from "../result";
import type { StandardErrors } from "../standard-errors/standard-errors";

function tableOf(standardErrors: StandardErrors, level: number): Coefficient[] {
  const { design, coefficients, isPerfect } = standardErrors.fit;
  return standardErrors.directions().map((direction, j) => {
    const row = { term: design.names[j], ...standardErrors.inference(direction, coefficients[j], level) };
    return isPerfect ? { ...row, t: null, p: null, reason: PERFECT } : row;
  });
}

const widthOf = ({ lower, upper }: Coefficient) => (lower === null || upper === null ? null : upper - lower);

export function coefficientsOf(standardErrors: StandardErrors, level: number): Coefficient[] {
  const nearby = standardErrors.nearby();
  const table = tableOf(standardErrors, level);
  if (!nearby) return table;
  return tableOf(nearby, level).map((other, j) => {
    const row = table[j];
    const seStands = stands(row.se, other.se);
    const size = seStands && row.se !== null ? row.se : Math.abs(row.estimate ?? 0);
    const estimate = steady(row.estimate, other.estimate, size);
    // The degrees of freedom may hang on where the search stopped, though the standard error does not.
    if (seStands && estimate !== null && stands(widthOf(row), widthOf(other))) return row;
    return { ...row, estimate, se: null, df: null, t: null, p: null, lower: null, upper: null, reason: ARBITRARY };
  });
}

export function covariancesOf(
  standardErrors: StandardErrors,
  coefficients: readonly Coefficient[],
): Pick<Result, "vcov" | "correlations"> {
  const spreads = standardErrors.directions().map((direction) => standardErrors.estimator.spread(direction));
  const products = crossProducts(spreads);
  const vcov = spreads.map(() => new Array<Figure>(spreads.length).fill(null));
  const correlations = vcov.map((row) => row.slice());
  coefficients.forEach(({ se }, i) => {
    for (let j = 0; se !== null && j <= i; j++) {
      const other = coefficients[j].se;
      if (other === null) continue;
      const covariance = (vcov[i][j] = vcov[j][i] = products[i][j]);
      if (se * other > 0) correlations[i][j] = correlations[j][i] = i === j ? 1 : covariance / (se * other);
    }
  });
  return { vcov, correlations };
}
