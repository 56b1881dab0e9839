import { coefficientsAt, type Inference } from "../inference/inference";
import type { Coefficient, Figure, Result } from "../result";

const allOf = ({ fit }: Inference) => coefficientsAt([...fit.coefficients.keys()]);

export function coefficientsOf(inference: Inference, level: number): Coefficient[] {
  const figuresOf = inference.estimates(allOf(inference), level);
  return inference.fit.design.names.map((term, j) => ({ term, ...figuresOf(j) }));
}

export function covariancesOf(
  inference: Inference,
  coefficients: readonly Coefficient[],
): Pick<Result, "vcov" | "correlations"> {
  const products = inference.covariances(allOf(inference));
  const vcov = coefficients.map(() => new Array<Figure>(coefficients.length).fill(null));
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
