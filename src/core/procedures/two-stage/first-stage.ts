// How well the instruments predict each endogenous column, with the chosen standard errors.
import { coefficientsFromPlace, regressionOn } from "../../diagnostics/added";
import { figure } from "../../fit/figures";
import { type Fit, residualsOf } from "../../fit/fit";
import type { Inference } from "../../inference/inference";
import { inferenceOf } from "../../inference/twinned";
import { fTail } from "../../numeric/distributions";
import { backSolve, rFactorOf, squaresFrom } from "../../numeric/qr";
import { addScaled, combination } from "../../numeric/vectors";
import type { FirstStage, Result, Test } from "../../result";
import type { StandardErrors } from "../../standard-errors/standard-errors";
import { coefficientsOf } from "../../tests/coefficients";
import { andersonRubin } from "./anderson-rubin";
import { firstStage, instrumentsOf } from "./stages";

/** Staiger and Stock's rule of thumb for the first stage's F. */
export const WEAK = 10;

export const exogenousCount = (fit: Fit) => fit.design.x.length - instrumentsOf(fit).endogenous.length;

/** Of a column on the exogenous regressors, and then on the instruments that add to them. */
export function onInstruments(fit: Fit, y: Float64Array): Fit {
  const { x, names } = fit.design;
  const { endogenous, z, names: ofInstruments } = instrumentsOf(fit);
  const exogenous = [...x.keys()].filter((j) => !endogenous.includes(j));
  const { fit: stage, kept } = regressionOn(fit, [...exogenous.map((j) => x[j]), ...z], y);
  const all = [...exogenous.map((j) => names[j]), ...ofInstruments];
  return { ...stage, design: { ...stage.design, names: kept.map((j) => all[j]) } };
}

function testOfInstruments(inference: Inference, exogenous: number): Test {
  const { isPerfect, rFactor, coefficients, rss, df } = inference.fit;
  if (!isPerfect) return inference.test("The instruments", coefficientsFromPlace(inference.fit, exogenous));
  const df1 = coefficients.length - exogenous;
  const f = Math.min(1e100, ((squaresFrom(rFactor[coefficients.length], exogenous) / rss - 1) * df) / df1);
  return { hypothesis: "The instruments", f, df1, df2: df, p: 0 };
}

/** What is left of an endogenous column by its own two-stage fit on the other regressors. */
function beyondOthers(fit: Fit, column: number): Float64Array {
  const { x, predicted } = firstStage(fit);
  const rFactor = rFactorOf([...predicted.toSpliced(column, 1), x[column]]);
  const slopes = backSolve(rFactor, rFactor[x.length - 1], x.length - 1);
  return addScaled(fit.design.x[column].slice(), -1, combination(fit.design.x.toSpliced(column, 1), slopes));
}

function firstStageOf(standardErrors: StandardErrors, column: number, level: number): FirstStage {
  const { fit } = standardErrors;
  const { design, coefficients } = fit;
  const [exogenous, count] = [exogenousCount(fit), instrumentsOf(fit).endogenous.length];
  const inferenceOn = (y: Float64Array) => inferenceOf(standardErrors.of(onInstruments(fit, y)));
  const own = inferenceOn(design.x[column]);
  const test = testOfInstruments(count > 1 ? inferenceOn(beyondOthers(fit, column)) : own, exogenous);
  // Sanderson and Windmeijer's F: the other endogenous columns use up one instrument each.
  const df1 = test.df1 - count + 1;
  const f = ((test.f ?? NaN) * test.df1) / df1;
  const residuals = residualsOf(design, coefficients);
  const moved = (by: number) => inferenceOn(addScaled(residuals.slice(), -by, design.x[column]));
  return {
    term: design.names[column],
    coefficients: coefficientsOf(own, level).slice(exogenous),
    ...{ f: figure(f), df1, df2: test.df2, p: test.f === null ? null : fTail(f, df1, test.df2), reason: test.reason },
    isWeak: !(f >= WEAK),
    andersonRubin:
      count === 1 && !fit.isPerfect && !own.fit.isPerfect
        ? andersonRubin({ estimate: coefficients[column], firstStage: own, test, moved, exogenous, level })
        : undefined,
  };
}

export function firstStageFigures(standardErrors: StandardErrors, level: number): Partial<Result> {
  const { endogenous } = instrumentsOf(standardErrors.fit);
  return { firstStage: endogenous.map((column) => firstStageOf(standardErrors, column, level)) };
}
