// The random terms that a model could gain next, by how much its residuals ask for each.
import { foremostTerms } from "../comparison/foremost";
import { correlationOf } from "../covariance/registry";
import type { Design } from "../design/design";
import { sumsBy } from "../fit/classes";
import type { Fit } from "../fit/fit";
import { withoutFactor } from "../formula/literals";
import { type RandomEffects } from "../formula/random-terms";
import { fTail } from "../numeric/distributions";
import { isConstantWithin, type Partition, withoutMeans } from "../numeric/partition";
import { Random } from "../numeric/random";
import { addScaled, dot, total } from "../numeric/vectors";
import { columnsOf } from "./candidates";
import { areAlike, type Factor, type Factors, FEWEST_GROUPS, mayGroup, nests } from "./factors";

/** Draws from the model, which show what its residuals would be like if it lacked nothing. */
const DRAWS = 12;
/** A slope needs this many rows in a level, on average. */
const ROWS_FOR_A_SLOPE = 3;
/** A regressor with more values than this has a slope in each unit, and no effect for each of its values. */
const MOST_CELLS = 12;
/** Rows times levels. */
const MOST_CROSSED = 25_000;

export interface Step {
  readonly effects: RandomEffects;
  readonly classes: Partition;
  /** What a slope multiplies. */
  readonly slope?: Float64Array;
  /**
   * What the design says of it: a regressor was `assigned` to these units, or they are `likely` to differ, or the
   * columns merely allow it.
   */
  readonly standing: "assigned" | "likely" | "possible";
}

export interface ScoredStep extends Step {
  /** Of a score test, which needs no fit. */
  readonly p: number;
  readonly z: number;
}

const intercept = (classes: Factor, standing: Step["standing"]): Step => ({
  effects: { columns: classes.columns, intercept: true, slopes: [] },
  classes,
  standing,
});

export function unitNamed(design: Design, name: string): Factor {
  const { names, codes } = design.layout.levels(name, "formula");
  return { name, columns: columnsOf(design, name), codes, count: names.length, role: "unit" };
}

/** The groupings whose rows the fit ties together already. */
export function unitsOf({ design, covariance }: Fit): Factor[] {
  const { group } = design.model;
  const names = [...design.random.map((term) => term.group), ...(covariance.correlation && group ? [group] : [])];
  return [...new Set(names)].map((name) => unitNamed(design, name));
}

/** An effect that differs between units: each unit's own slope, or its own mean for each of a few treatments. */
function effectsWithin(unit: Factor, design: Design, factors: Factors): Step[] {
  const { terms: foremost } = foremostTerms(design);
  const rows = unit.codes.length;
  if (unit.count < FEWEST_GROUPS && !factors.roles.regressors?.includes(unit.name)) return [];
  return design.terms.flatMap(({ label, variables, columns }): Step[] => {
    if (!foremost.includes(design.names[columns[0]])) return [];
    const treatments = variables.map(withoutFactor).flatMap((variable) => {
      const factor = variable.kind === "name" ? factors.named(variable.name) : undefined;
      return factor && factor.count <= MOST_CELLS ? [factor] : [];
    });
    const cells = treatments.length === variables.length ? factors.combined([unit, ...treatments]) : undefined;
    const ofCells = cells ? [intercept(cells, factors.isInRuns(cells) ? "assigned" : "likely")] : [];
    const values = design.x[columns[0]];
    const isNumber = columns.length === 1 && design.names[columns[0]] === label;
    const isTwoCells = cells !== undefined && treatments.every(({ count }) => count === 2);
    if (!isNumber || isTwoCells || rows < ROWS_FOR_A_SLOPE * unit.count || isConstantWithin(unit, values))
      return ofCells;
    const effects = { columns: unit.columns, intercept: true, slopes: [label] };
    return [...ofCells, { effects, classes: unit, slope: withoutMeans(values, unit), standing: "likely" }];
  });
}

function stepsFrom(fit: Fit, factors: Factors): Step[] {
  const { design, covariance } = fit;
  const units = unitsOf(fit);
  const { correlation } = covariance.errors;
  const structure = correlation && correlationOf(correlation);
  const standingOf = (factor: Factor) =>
    factor.role !== "unit" ? "possible" : factors.isAssigned(factor, factor.columns) ? "assigned" : "likely";
  const intercepts = [...factors.all.filter(mayGroup), ...factors.pairs()].map((each) =>
    intercept(each, standingOf(each)),
  );
  const blocks = factors.all.filter((factor) => factors.isBlock(factor));
  const isMain = ({ columns }: Factor) => columns.length === 1 || !units.some((other) => other.columns.length === 1);
  const effects = [...units.filter(isMain), ...blocks].flatMap((unit) => effectsWithin(unit, design, factors));
  const isTaken = ({ classes, effects: { slopes } }: Step) =>
    design.random.some(
      ({ names, levels }) =>
        names.includes(slopes.at(0) ?? "(Intercept)") && areAlike(classes, { ...levels, count: levels.names.length }),
    );
  // A matrix of every correlation within a group leaves nothing there to add.
  const isCovered = ({ classes, slope }: Step) =>
    units.some((unit) =>
      structure?.fitsEveryLag
        ? nests(classes, unit)
        : structure?.holdsRandomIntercept && !slope && areAlike(classes, unit),
    );
  // A serial correlation leaves no quick way to fit slopes, or to cross its groups with many levels.
  const isSlow = ({ classes, slope }: Step) =>
    structure?.isSerial &&
    (slope ?? (!nests(covariance.blocks(), classes) && classes.count * classes.codes.length > MOST_CROSSED));
  const isRepeated = (step: Step, place: number, all: readonly Step[]) =>
    !step.slope && all.slice(0, place).some((other) => !other.slope && areAlike(step.classes, other.classes));
  return [...effects, ...intercepts].filter(
    (step, k, all) => !isTaken(step) && !isCovered(step) && !isSlow(step) && !isRepeated(step, k, all),
  );
}

/** Ω⁻¹r: first of the fit, and then of responses that are drawn from it. */
function weightedResiduals(fit: Fit): Float64Array[] {
  const regression = fit.regression();
  const random = new Random(1);
  const drawn = Array.from({ length: DRAWS }, () => random.normals(new Float64Array(regression.residuals.length)));
  for (const draw of drawn) regression.residualise(draw);
  const all = [regression.residuals.map((residual) => residual / Math.sqrt(fit.sigmaSquared)), ...drawn];
  fit.whitener.solveTransposed(all);
  return all;
}

/** Likeliest first. The test holds the squares of each level's summed residuals against those of the draws. */
export function scoredSteps(fit: Fit, factors: Factors): ScoredStep[] {
  const steps = stepsFrom(fit, factors);
  if (steps.length === 0) return [];
  const [own, ...drawn] = weightedResiduals(fit);
  const ones = own.map(() => 1);
  const scored = steps.map((step) => {
    const { classes, slope = ones } = step;
    const squaresOf = (residuals: Float64Array) => sumsBy(classes, residuals, slope).map((sum) => sum * sum);
    const expected = drawn.reduce(
      (sum, draw) => addScaled(sum, 1 / DRAWS, squaresOf(draw)),
      new Float64Array(classes.count),
    );
    // A formula that gives each level its own mean leaves only rounding error.
    const isLeft = total(expected) > 1e-12 * dot(own, own) * (dot(slope, slope) / own.length);
    const ratio = isLeft ? total(squaresOf(own)) / total(expected) : NaN;
    const df = Math.min(classes.count - 1, ((1 + 2 / DRAWS) * total(expected) ** 2) / dot(expected, expected));
    return { ...step, p: isLeft ? fTail(ratio, df, DRAWS * df) : NaN, z: (Math.cbrt(ratio) - 1) * Math.sqrt(4.5 * df) };
  });
  return scored.filter(({ z }) => !Number.isNaN(z)).sort((a, b) => b.z - a.z);
}
