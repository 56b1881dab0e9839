// No error model is recommended on its likelihood alone. It must leave the estimates where least squares has them, and a
// sandwich that assumes less must bear its standard errors out.
import type { Analysis } from "../analysis/analysis";
import { type Shift, shiftBetween, withoutStructures } from "../comparison/shift";
import { firstLagOfResponse } from "../diagnostics/lagged-response";
import { horizonOf } from "../diagnostics/overlap";
import { withoutGroupings } from "../formula/terms";
import { type Model, patched } from "../model/model";
import { unlessRefused } from "../problems";
import type { Modelled } from "./advice";
import { factorsOf } from "./factors-of";
import { type Guard, guard } from "./disagreement";
import { foremostColumns, type Sandwich, sandwichInPlaceOf } from "./sandwiches";
import { hasStructure, INDEPENDENT, type Structures } from "./structures";

/** Beside a sandwich, an error model stays only if least squares would widen an interval by more than this. */
const WORTH_KEEPING = 1.15;

export interface Guarded extends Guard {
  readonly recommended: Model;
  readonly analysis: Analysis;
  /** Those of the recommended model. */
  readonly structures: Structures;
  /** The standard errors that it should have. The user's own stay in it, where they named any. */
  readonly sandwich?: Sandwich;
  /** Why least squares is safer than the error model that fits best. */
  readonly shift?: Shift;
  readonly horizon?: number;
  readonly lacksFigures?: boolean;
}

function widthsOf({ fit, result }: Analysis): number[] {
  return foremostColumns(fit).map((j) => (result.coefficients[j].upper ?? NaN) - (result.coefficients[j].lower ?? NaN));
}

export function isHardlyWider(one: Analysis, other: Analysis, factor: number): boolean {
  const narrow = widthsOf(other);
  return widthsOf(one).every((width, j) => width <= factor * narrow[j]);
}

const missingFigures = (analysis: Analysis) => widthsOf(analysis).filter(Number.isNaN).length;

/** A few clusters cannot test a term of many coefficients. */
const missingTests = ({ result }: Analysis) => result.anova.filter(({ p }) => p === null).length;

type Outcome = Pick<Guarded, "recommended" | "analysis" | "structures" | "sandwich">;

/** Undefined where that model cannot be fitted, or would lose a standard error. */
function withSandwich(best: Modelled, structures: Structures, sandwich: Sandwich): Outcome | undefined {
  const { asked, layout, modelWith, analysisWith, analysisOf } = best;
  const { spec, isInTime, replacesRandomTerms } = sandwich;
  const start = patched(modelWith(structures), isInTime ? layout.recognised : {});
  const formula = replacesRandomTerms ? withoutGroupings(start.formula, "random") : start.formula;
  const recommended = patched(start, { formula, standardErrors: asked.standardErrors ?? spec });
  const earlier = analysisWith(structures);
  const analysis = unlessRefused(() => analysisOf(recommended, earlier));
  const isWhole = analysis && missingFigures(analysis) <= missingFigures(analysisWith(INDEPENDENT));
  return isWhole ? { recommended, analysis, structures, sandwich } : undefined;
}

/** A sandwich on the error model's own units may miss a grouping that lies round them, or across them. */
function widened(best: Modelled, outcome: Outcome): Outcome & Guard {
  const { analysis, sandwich } = outcome;
  const isOpen = sandwich?.clusters && !best.asked.standardErrors;
  const { disagreement } = isOpen ? guard(analysis, factorsOf(analysis.design)) : {};
  const wider = disagreement?.isProved ? withSandwich(best, INDEPENDENT, disagreement) : undefined;
  return { ...(wider ?? outcome), tried: [] };
}

/** Least squares with a sandwich, where the regressors are not what an error model needs them to be. */
function insteadOfModel(best: Modelled, structures: Structures): Guarded | undefined {
  const { asked, layout, trials, choice, analysisWith } = best;
  if (!choice) return undefined;
  const fit = trials.fitOf(choice.chosen);
  const horizon = layout.design.outcome ? undefined : horizonOf(layout.design);
  const rival = trials.fitOf(trials.run({ nests: [] }));
  const shift = hasStructure(structures) ? shiftBetween(fit, rival, withoutStructures(asked).name) : undefined;
  const own = analysisWith(structures);
  const lacksFigures = missingFigures(own) > 0 && missingFigures(own) > missingFigures(analysisWith(INDEPENDENT));
  if (horizon === undefined && !shift && !lacksFigures) return undefined;
  // Least squares is no refuge from errors that wander, nor from serial ones beside a lag of the response.
  const isWandering = own.result.warnings.some(({ code }) => code === "unit-root");
  const isDynamic = layout.model.group === undefined && firstLagOfResponse(layout.design) !== undefined;
  const isRefuge = horizon !== undefined || lacksFigures || !(isWandering || (isDynamic && fit.covariance.tiesRows));
  const keepsPlain = asked.standardErrors !== undefined && !own.standardErrors.kind.isRobust;
  const sandwich = isRefuge && !keepsPlain ? sandwichInPlaceOf(fit, horizon) : undefined;
  const outcome = sandwich && withSandwich(best, INDEPENDENT, sandwich);
  if (outcome) return { ...widened(best, outcome), shift, horizon, lacksFigures };
  const kept = lacksFigures ? INDEPENDENT : structures;
  return { ...heldToSandwiches(best, kept), shift, lacksFigures };
}

function heldToSandwiches(best: Modelled, structures: Structures): Guarded {
  const { asked, choice, modelWith, analysisWith, analysisOf } = best;
  const analysis = choice ? analysisWith(structures) : (unlessRefused(best.ordinary) ?? analysisOf(asked));
  const { tried, disagreement } = guard(analysis, factorsOf(analysis.design));
  const alone = { recommended: choice ? modelWith(structures) : asked, analysis, structures, tried };
  if (!disagreement) return alone;
  if (asked.standardErrors) return { ...alone, disagreement, sandwich: disagreement };
  const { replacesRandomTerms, isInTime } = disagreement;
  const both = replacesRandomTerms ? undefined : withSandwich(best, structures, disagreement);
  // A serial correlation takes most of the work from Newey-West, which is poor at it.
  const mayGo = hasStructure(structures) && !hasStructure(asked) && !isInTime;
  const plain = mayGo || replacesRandomTerms ? withSandwich(best, INDEPENDENT, disagreement) : undefined;
  const outcome = plain && (!both || isHardlyWider(plain.analysis, both.analysis, WORTH_KEEPING)) ? plain : both;
  const isUsable = outcome && (disagreement.isProved || missingTests(outcome.analysis) <= missingTests(analysis));
  return { ...(isUsable ? outcome : alone), tried, disagreement };
}

export function guarded(best: Modelled): Guarded {
  const structures = best.choice?.chosen.proposal ?? INDEPENDENT;
  return insteadOfModel(best, structures) ?? heldToSandwiches(best, structures);
}
