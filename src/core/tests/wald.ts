// The hypotheses that a fit is tested for: all its slopes, its earlier trends, and those that the user typed.
import { eventStudiesOf, type EventStudy } from "../design/event-studies";
import { withLevelsAsFitted } from "../design/spelled-levels";
import { figure } from "../fit/figures";
import { type Arithmetic, divisorsIn, tangentOf } from "../formula/equations";
import { parseHypothesis, type Restriction } from "../formula/hypothesis";
import { coefficientsAt, combinations, type Inference, noTest, type Quantities } from "../inference/inference";
import { rFactorOf, withoutAliased } from "../numeric/qr";
import { type Columns, unit } from "../numeric/vectors";
import { listed, quoted } from "../phrases";
import { AitkenError } from "../problems";
import type { Result, Test } from "../result";

/** Without the restrictions that the others imply. */
function independent(hypothesis: string, restrictions: readonly Restriction[]): Restriction[] {
  const keptOf = (rows: Columns) => withoutAliased(rFactorOf(rows), rows.length).kept;
  const kept = keptOf(restrictions.map(({ weights }) => Float64Array.from(weights)));
  const withValues = restrictions.map(({ weights, value }) => Float64Array.from([...weights, value]));
  if (kept.length < restrictions.length && keptOf(withValues).length > kept.length)
    throw new AitkenError(
      "bad-model",
      `The equations of the hypothesis ${quoted(hypothesis)} contradict each other. Remove one.`,
      { field: "tests" },
    );
  return kept.map((index) => restrictions[index]);
}

const tangent =
  (arithmetic: Arithmetic): Quantities =>
  ({ coefficients }) => {
    const { value, gradient } = tangentOf(arithmetic, coefficients);
    return { values: [value], weightsOf: () => Float64Array.from(gradient) };
  };

/** The delta method: the function is tested as its tangent at the estimates. */
function deltaTest(inference: Inference, hypothesis: string, nonlinear: Arithmetic, level: number): Test {
  const { value, gradient } = tangentOf(nonlinear, inference.fit.coefficients);
  const isDefined = [value, ...gradient].every(Number.isFinite);
  if (!isDefined || gradient.every((weight) => weight === 0)) {
    const reason = isDefined
      ? "it does not change with the coefficients"
      : "it has no value, or no slope, at the estimates";
    const none = { estimate: figure(value), se: null, lower: null, upper: null };
    return { ...noTest(hypothesis, 1, reason), ...none, deltaMethod: {} };
  }
  const hasWeakDivisor = divisorsIn(nonlinear).some((divisor) => {
    const { lower, upper } = inference.estimates(tangent(divisor), level)(0);
    return (lower ?? -Infinity) <= 0 && (upper ?? Infinity) >= 0;
  });
  const test = { ...inference.test(hypothesis, tangent(nonlinear), level), deltaMethod: { hasWeakDivisor } };
  const reason = "a divisor cannot be told from 0, so the ratio could be of any size";
  return hasWeakDivisor ? { ...test, f: null, chiSquare: undefined, p: null, lower: null, upper: null, reason } : test;
}

export function typedTests(inference: Inference, hypotheses: readonly string[], level: number): Test[] {
  const { design } = inference.fit;
  return hypotheses.map((hypothesis) => {
    const parsed = parseHypothesis(withLevelsAsFitted(design, hypothesis), design.names);
    if ("nonlinear" in parsed) return deltaTest(inference, hypothesis, parsed.nonlinear, level);
    const restrictions = independent(hypothesis, parsed.restrictions);
    const rows = restrictions.map(({ weights }) => Float64Array.from(weights));
    const constants = restrictions.map(({ value }) => -value);
    return inference.test(hypothesis, combinations(rows, constants), level);
  });
}

const NOT_IDENTIFIED =
  "the other terms leave a trend in these periods undetermined, so the test would depend on which column was left out. Add units that are never treated, or a second reference";

/** That the periods before the reference are 0, but for those whose error one cluster or row alone would have to show. */
function earlierTrends(inference: Inference, { term, periods, reference }: EventStudy): Test | undefined {
  const { encoder } = inference.fit.design;
  const earlier = periods
    .slice(0, reference)
    .flatMap(({ level, column }) => (column === undefined ? [] : { level, column }));
  if (earlier.length === 0) return undefined;
  const hypothesis = `${term}: all before ${periods[reference].level} are 0`;
  const none = (reason: string) => noTest(hypothesis, earlier.length, reason);
  const placeOf = (column: number) => encoder.fullRecipes.indexOf(encoder.recipes[column]);
  if (!earlier.every(({ column }) => encoder.isEstimable(unit(encoder.fullRecipes.length, placeOf(column)))))
    return none(NOT_IDENTIFIED);
  const witnesses = earlier.map(({ column }) => inference.soleWitnessOf(column));
  const resting = earlier.filter((_, k) => witnesses[k] !== undefined);
  const cause = `on ${witnesses.find(Boolean)}`;
  if (resting.length === earlier.length) return none(`it rests ${cause}`);
  const columns = earlier.filter((period) => !resting.includes(period)).map(({ column }) => column);
  const test = inference.test(hypothesis, coefficientsAt(columns));
  const levels = listed(resting.map(({ level }) => level));
  return resting.length > 0
    ? { ...test, note: `It leaves out ${levels}, which ${resting.length > 1 ? "each rest" : "rests"} ${cause}.` }
    : test;
}

/** The overall test, those of event studies, and the model's own. */
export function testsOf(
  inference: Inference,
  hypotheses: readonly string[] | undefined,
  level: number,
): Pick<Result, "overall" | "tests" | "eventStudies"> {
  const { design } = inference.fit;
  const slopes = design.terms.flatMap(({ columns }) => columns);

  const eventStudies = eventStudiesOf(design).map((study) => {
    const { term, time, isRelative, periods, reference } = study;
    return {
      term,
      time,
      reference: periods[reference].level,
      isRelative,
      before: earlierTrends(inference, study),
    };
  });
  const overall = design.intercept || design.layout.absorbed() ? "All slopes are 0" : "All coefficients are 0";
  return {
    overall: slopes.length > 0 ? inference.test(overall, coefficientsAt(slopes)) : undefined,
    eventStudies: eventStudies.length > 0 ? eventStudies : undefined,
    tests: hypotheses && typedTests(inference, hypotheses, level),
  };
}
