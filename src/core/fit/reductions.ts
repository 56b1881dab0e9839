// Where one part of Ω has all the parameters, it may be able to sum the rows up once for every value of them.
import type { Covariance } from "../covariance/covariance";
import type { Reduction } from "../covariance/structure";
import { type Columns, product } from "../numeric/vectors";

export interface Reductions {
  readonly exact?: Reduction;
  /** Its likelihood is of the same size as the exact one, and has nearly the same maxima. */
  readonly rough?: () => Reduction;
}

/** Absorbed effects have no such shortcut. */
export function reductionsOf(covariance: Covariance, columns: Columns): Reductions {
  const { correlation, random, parameters, layout } = covariance;
  const part = random ? !correlation && random : correlation?.reduce && correlation;
  if (!part || layout.absorbed() || parameters.length > part.parameters.length) return {};
  const { inverseSds, logDeterminant } = covariance.scaling(new Float64Array(0));
  const scaled = inverseSds ? columns.map((column) => product(column, inverseSds)) : columns;
  const withScaling = ({ rows, whiten }: Reduction): Reduction => ({
    rows,
    whiten(values) {
      const whitened = whiten(values);
      return whitened && { ...whitened, logDeterminant: whitened.logDeterminant + logDeterminant };
    },
  });
  if (random) {
    const { exact, rough } = random.reduce(scaled, inverseSds);
    return { exact: exact && withScaling(exact), rough: () => withScaling(rough()) };
  }
  const whiten = correlation?.reduce?.(scaled);
  return { exact: whiten && withScaling({ rows: 4 * columns.length, whiten }) };
}
