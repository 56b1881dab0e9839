// Random terms beside a family, by maximum likelihood. The fit is the working regression at the effects' modes, with
// the likelihood's own coefficients and their covariance.
import type { Covariance } from "../../covariance/covariance";
import { unpacked } from "../../covariance/random/balanced";
import type { RandomEffects } from "../../covariance/random/random-effects";
import type { Design } from "../../design/design";
import { coefficientDirections, type Fit, type Irregularity, type OwnProfile, solve } from "../../fit/fit";
import { informationFactor } from "../../fit/information";
import { withoutGroupings } from "../../formula/terms";
import { ML } from "../../model/procedure";
import { moved, type Point } from "../../numeric/derivatives";
import { descend, descendHolding } from "../../numeric/descent";
import type { RFactor } from "../../numeric/qr";
import { combination, dot, largestSize, picked } from "../../numeric/vectors";
import type { AitkenError } from "../../problems";
import type { Progress } from "../../progress";
import { degreesCountingGroups } from "./degrees";
import { type Independent, notSettled, withRFactor } from "./iterate";
import { Marginal } from "./marginal";

/** A coordinate under the first is tried at 0, and stays there if that loses less log-likelihood than the second. */
const [SMALL, NO_LOSS] = [0.3, 1e-5];
/** In standard errors: the step for differences of the gradient, and the furthest that a top may be from where a search ends. */
const [STEP, OFF_THE_TOP] = [1e-3, 0.05];
/** On the link's scale, effects of this size leave each level's responses all but certain. */
const SWAMPING = 50;

function unsettled({ model, random }: Design): AitkenError {
  const [{ group: cluster }] = random.toSorted((a, b) => a.levels.names.length - b.levels.names.length);
  const patch = { formula: withoutGroupings(model.formula, "random"), standardErrors: { type: "cr2", cluster } };
  return notSettled(
    "The likelihood has no top, as where the regressors and each group's own effects tell the responses apart entirely. Use fewer random effects, or cluster.",
    [{ label: `Cluster by ${cluster} in place of the random terms`, patch }],
  );
}

function highest(marginal: Marginal): Point {
  let point = marginal.start;
  marginal.refine(point);
  do point = descend(marginal, marginal.axes, point).point;
  while (marginal.refine(point));
  const least = marginal.value(point);
  for (let axis = 0; axis < marginal.spreadCount; axis++) {
    const atZero = moved(point, axis, -point[axis]);
    if (Math.abs(point[axis]) < SMALL && marginal.value(atZero) < least + NO_LOSS) point = atZero;
  }
  return point;
}

/** The R whose R'R is the coefficients' observed information, less what the other parameters take from it. */
function informationRoot(marginal: Marginal, point: Point): RFactor | undefined {
  const { spreadCount, stride, rFactor } = marginal;
  const here = marginal.gradient(point);
  const step = STEP / stride;
  const hessian = Array.from(point, (_, axis) =>
    marginal.gradient(moved(point, axis, step)).map((slope, other) => (slope - here[other]) / step),
  );
  const { root, axes } = informationFactor(hessian, [...point.keys()]);
  const width = point.length - spreadCount;
  const first = axes.length - width;
  const distance = picked(here, Int32Array.from(axes));
  root.solve(distance);
  if (axes[first] !== spreadCount || !(Math.sqrt(dot(distance, distance)) < OFF_THE_TOP)) return undefined;
  const rows = Array.from({ length: width }, (_, i) => {
    const start = ((first + i) * (first + i + 1)) / 2 + first;
    return Float64Array.from({ length: width + 1 }, (_entry, j) => (j <= i ? root.lower[start + j] / stride : 0));
  });
  return rows.map((_, j) => combination(rows, rFactor[j]));
}

/** A term whose factor has a pivot of 0 is at the edge of its range. Its last parameter says so. */
function irregularitiesOf(random: RandomEffects, values: Float64Array): Map<number, Irregularity> {
  const singular = random.terms.filter((term) => {
    const own = random.valuesOf(term, values);
    return unpacked(own).some((row, i) => row[i] <= 1e-9 * largestSize(own));
  });
  return new Map(
    singular.map((term) => {
      const last = random.startOf(term) + term.parameters.length - 1;
      return [last, { boundary: random.parameters[last].boundaries[0] }];
    }),
  );
}

/** Of theta, and of each term that has one effect. */
function profilesOf(marginal: Marginal, random: RandomEffects, point: Point): Map<string, OwnProfile> {
  const least = marginal.value(point);
  const along = (axis: number, figureOf: (point: Point) => number): OwnProfile => {
    const placed = (coordinate: number) => moved(point, axis, coordinate - point[axis]);
    // From a coordinate of 0, where the likelihood is level, another spread could not take this one's place.
    const start = (coordinate: number) =>
      placed(coordinate).map((entry, other) => (other !== axis && other < marginal.spreadCount ? entry || 0.1 : entry));
    return {
      coordinate: Math.abs(point[axis]),
      figureAt: (coordinate) => figureOf(placed(coordinate)),
      fallAt: (coordinate) => descendHolding(marginal, marginal.axes, start(coordinate), [axis]).value - least,
    };
  };
  const ofTerms = random.terms
    .filter(({ parameters }) => parameters.length === 1)
    .map((term): [string, OwnProfile] => {
      const axis = random.startOf(term);
      return [term.parameters[0].name, along(axis, (at) => marginal.valuesAt(at)[axis])];
    });
  return new Map([...ofTerms, ["theta", along(random.parameters.length, (at) => 1 / marginal.alphaAt(at))]]);
}

export function mixedFit(start: Independent, covariance: Covariance, progress: Progress): Fit {
  const { random } = covariance;
  if (!random) return start.fit;
  const marginal = new Marginal(start, covariance, random, progress);
  const point = highest(marginal);
  const isSwamped = marginal.predictorsAt(point).loadings.some((own) => dot(own, own) > SWAMPING ** 2 * own.length);
  const columns = isSwamped ? undefined : informationRoot(marginal, point);
  if (!columns) throw unsettled(start.fit.design);

  const [coefficients, values] = [marginal.coefficientsAt(point), marginal.valuesAt(point)];
  const working = {
    ...start.working,
    predictor: marginal.integratedAt(point).predictor(),
    alpha: marginal.alphaAt(point),
  };
  const design = withRFactor(start.rows.linearised(start.fit.design, working).design);
  const linear = solve(design, covariance.reweighted(design.layout), values, ML);
  const response = combination(columns, coefficients).fill(Math.sqrt(linear.rss), coefficients.length);
  const rFactor = [...columns, response];
  const irregularities = irregularitiesOf(random, values);
  const stopped = irregularities.size > 0 ? "boundary" : "converged";
  return {
    ...linear,
    coefficients,
    rFactor,
    logLikelihood: -marginal.value(point),
    irregularities,
    degreesOf: degreesCountingGroups(design, rFactor, coefficientDirections({ rFactor, coefficients })),
    profiles: profilesOf(marginal, random, point),
    optimisation: {
      evaluations: marginal.evaluations,
      starts: 1,
      maxima: 1,
      points: marginal.integral.points,
      stopped,
    },
  };
}
