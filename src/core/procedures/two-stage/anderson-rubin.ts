// Anderson and Rubin's interval holds however weak the instruments are: the values b at which they add nothing to y − b·x.
// Their coefficients are linear in b and those coefficients' covariance is quadratic, so three fits give every test.
import { coefficientsFromPlace } from "../../diagnostics/added";
import type { Inference } from "../../inference/inference";
import { choleskyOf } from "../../numeric/cholesky";
import { fTail } from "../../numeric/distributions";
import { dot } from "../../numeric/vectors";
import { rounded } from "../../phrases";
import type { FirstStage, Test } from "../../result";

/** The angles that are tried cost at most about this many operations, and number between the other two. */
const [BUDGET, FEWEST_ANGLES, MOST_ANGLES] = [2e8, 60, 2000];

interface Question {
  readonly estimate: number;
  readonly firstStage: Inference;
  /** Of the instruments in it. */
  readonly test: Test;
  /** The instruments' fit to y − b·x, for a b this far above the estimate. */
  readonly moved: (by: number) => Inference;
  readonly exogenous: number;
  readonly level: number;
}

function instrumentsIn(inference: Inference, exogenous: number) {
  const { fit } = inference;
  return {
    slopes: fit.coefficients.slice(exogenous),
    covariance: inference.covariances(coefficientsFromPlace(fit, exogenous)),
  };
}

/** Wald's χ² along angles from −π/2 to π/2, at which b lies `unit`·tan(angle) from the estimate. */
function statisticAlong({ firstStage, moved, exogenous }: Question) {
  const [own, ofX] = [moved(0), firstStage].map((inference) => instrumentsIn(inference, exogenous));
  const unit = Math.sqrt(own.covariance[0][0] / ofX.covariance[0][0]);
  const both = instrumentsIn(moved(unit), exogenous);
  const statistic = (angle: number) => {
    const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
    const root = choleskyOf(own.slopes.length, (i, j) => {
      const [first, last] = [own.covariance[i][j], unit ** 2 * ofX.covariance[i][j]];
      return cosine ** 2 * first + sine ** 2 * last + cosine * sine * (both.covariance[i][j] - first - last);
    });
    const slopes = own.slopes.map((slope, k) => cosine * slope - sine * unit * ofX.slopes[k]);
    root?.solve(slopes);
    return root ? dot(slopes, slopes) : Infinity;
  };
  return { unit, statistic };
}

export function andersonRubin(question: Question): FirstStage["andersonRubin"] {
  const { estimate, level, test } = question;
  const { f, df1, df2, reason } = test;
  const none = (why?: string) => ({ lower: null, upper: null, reason: why });
  if (f === null) return none(reason);
  const { unit, statistic } = statisticAlong(question);
  // At the far ends the test is the first stage's own, which gives the factor from χ² to F.
  const factor = f / statistic(Math.PI / 2);
  const isKept = (angle: number) => fTail(Math.min(1e100, factor * statistic(angle)), df1, df2) > 1 - level;
  const count = 2 * Math.round(Math.min(MOST_ANGLES, Math.max(FEWEST_ANGLES, BUDGET / df1 ** 3)) / 2);
  // Strong instruments leave a short interval, so the angles crowd round the estimate.
  const angles = Array.from({ length: count + 1 }, (_, k) => (Math.PI / 2) * ((2 * k) / count - 1) ** 3);
  const kept = angles.map(isKept);
  const ends = angles.slice(1).flatMap((angle, k) => {
    if (kept[k] === kept[k + 1]) return [];
    let [low, high] = [angles[k], angle];
    for (let round = 0; round < 50; round++)
      [low, high] = isKept((low + high) / 2) === kept[k] ? [(low + high) / 2, high] : [low, (low + high) / 2];
    return estimate + unit * Math.tan(low);
  });
  const [first, last] = [ends[0], ends[ends.length - 1]];
  if (kept[0])
    return none(
      ends.length === 0
        ? "the instruments are so weak that no value is ruled out"
        : `the instruments are so weak that only some values from ${rounded(first)} to ${rounded(last)} are ruled out`,
    );
  return ends.length > 0
    ? { lower: first, upper: last }
    : none("every value is ruled out, as where the instruments disagree");
}
