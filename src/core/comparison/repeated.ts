import { Covariance } from "../covariance/covariance";
import { type Fit, soFarIn, solve } from "../fit/fit";
import { rFactorOf } from "../numeric/qr";
import { picked } from "../numeric/vectors";

/** A fit with frequency weights as the same fit of repeated rows, each of which can then have an error of its own. */
export function repeated(fit: Fit): Fit {
  const { design, covariance, values, method } = fit;
  const { counts, observations } = covariance.weights;
  if (!counts) return fit;
  const rows = new Int32Array(observations);
  counts.reduce((start, count, row) => (rows.fill(row, start, start + count), start + count), 0);
  const layout = design.layout.subset(rows);
  const [y, ...x] = [design.y, ...design.x].map((column) => picked(column, rows));
  // The effects that were taken out weighed each row once.
  for (const column of [...x, y]) layout.absorbed()?.unweighted().absorb(column);
  const base = Covariance.of(
    { ...covariance.errors, weights: undefined },
    layout,
    covariance.files,
    covariance.isScaleKnown,
  );
  const { soFar } = covariance;
  const solved = solve(
    { ...design, layout, x, y, offset: design.offset && picked(design.offset, rows), rFactor: rFactorOf([...x, y]) },
    soFar ? base.following(soFarIn({ ...soFar, counts: undefined }, rows)) : base,
    values,
    method,
  );
  return { ...solved, optimisation: fit.optimisation, twin: fit.twin && repeated(fit.twin) };
}
