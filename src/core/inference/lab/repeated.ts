import { Omega } from "../../covariance/omega";
import { type Fit, solve } from "../../fit/fit";
import { triangleOf } from "../../numeric/qr";
import { once, picked } from "../../numeric/vectors";

/** A fit with frequency weights as the same fit of repeated rows, each of which can then have an error of its own. */
export function repeated(fit: Fit): Fit {
  const { design, omega, values, method } = fit;
  const { counts, observations } = omega.weights;
  if (!counts) return fit;
  const rows = new Int32Array(observations);
  counts.reduce((start, count, row) => (rows.fill(row, start, start + count), start + count), 0);
  const layout = design.layout.subset(rows);
  const [y, ...x] = [design.y, ...design.x].map((column) => picked(column, rows));
  const base = Omega.of({ ...omega.errors, weights: undefined }, layout, omega.files, omega.isScaleKnown);
  const { soFar } = omega;
  const long = soFar && {
    fitted: once(() => picked(soFar.fitted(), rows)),
    residuals: once(() => picked(soFar.residuals(), rows)),
  };
  const solved = solve(
    { ...design, layout, x, y, triangle: triangleOf([...x, y]) },
    long ? base.following(long) : base,
    values,
    method,
  );
  return { ...solved, optimisation: fit.optimisation, nearby: fit.nearby && repeated(fit.nearby) };
}
