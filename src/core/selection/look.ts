// The look that every fit gets unasked. A pass over its scores says whether anything is amiss, and only then is the
// quick check run. On large data both would take too long, so a sample is looked at, and the remedy is a sandwich.
import type { Analysis } from "../analysis/analysis";
import { planFor } from "../catalogue";
import { replacement } from "../editing/rule";
import { randomTermOf } from "../formula/random-terms";
import { patched } from "../model/model";
import { answers } from "../plan/plan";
import { allowedRemedies } from "../plan/settle";
import { rounded, termInWords } from "../phrases";
import { type Problem, unlessRefused } from "../problems";
import type { Progress } from "../progress";
import { type Advice, advise } from "./advice";
import { confounded } from "./confounded";
import { dependenceIn, recommendedName, standardErrorsIn } from "./findings";
import { pairedErrors } from "./sandwiches";
import { Screen, type Suspicion } from "./screen";
import { hasStructure } from "./structures";

/** A standard error that is this far off matters. One that is too large does less harm, and must be further off. */
const [TOO_SMALL, TOO_LARGE] = [1.2, 0.6];
/** The p under which the check is run, and under which the user is told. */
const [SUSPECT, SHOWN] = [0.05, 0.01];
/** Without the check, the scores of a sample must leave no doubt. */
const SHOWN_BY_SAMPLE = 1e-4;

const timesAs = (ratio: number) => `${rounded(ratio, 2)} times as large`;

/** The coefficient whose standard error the advice changes most, if that matters. */
function gravestChange(analysis: Analysis, advised: Analysis): { term: string; ratio: number } | undefined {
  const changes = pairedErrors(analysis, advised.result).map(({ term, own, other }) => ({ term, ratio: other / own }));
  const [larger] = changes.filter(({ ratio }) => ratio > TOO_SMALL).sort((a, b) => b.ratio - a.ratio);
  return larger ?? changes.filter(({ ratio }) => ratio < TOO_LARGE).sort((a, b) => a.ratio - b.ratio)[0];
}

/** A smaller standard error is no comfort where the estimate moves by several of them. */
function movedEstimate(analysis: Analysis, advised: Analysis, term: string): string {
  const [own, other] = [analysis, advised].map(({ result }) => result.coefficients.find((each) => each.term === term));
  const [from, to] = [own?.estimate ?? NaN, other?.estimate ?? NaN];
  const hasMoved = Math.abs(to - from) > 2 * (own?.se ?? NaN);
  return hasMoved ? ` Its estimate goes from ${rounded(from)} to ${rounded(to)}, so do not rely on this one.` : "";
}

function byCheck(analysis: Analysis, advice: Advice, isShownByScores: boolean): Problem[] {
  const { asked } = analysis;
  const { sandwich, layout } = advice;
  const recommended = patched(advice.recommended, sandwich ? { standardErrors: sandwich.spec } : {});
  const advised = unlessRefused(() => advice.analysisOf(recommended, advice.analysis));
  const change = advised && gravestChange(analysis, advised);
  const found = dependenceIn(advice);
  // The check's evidence is against independent errors, and not against the model's own.
  const isShown = isShownByScores || (!hasStructure(asked) && (found?.p ?? 1) < SHOWN);
  if (!change || !found || !isShown) return [];
  const wandering = advised.result.warnings.filter(({ code }) => code === "unit-root");
  const isNews = !analysis.result.warnings.some(({ code }) => code === "unit-root");
  const name = recommendedName(advice, recommended);
  return [
    {
      code: "unmodelled",
      message: `This model leaves out ${found.words}. The standard error of ${termInWords(change.term)} is ${timesAs(change.ratio)} under ${name}.${movedEstimate(analysis, advised, change.term)}`,
      remedies: [{ label: `Use ${name}`, patch: replacement(asked, recommended) }],
    },
    ...(isNews ? wandering : []).map(({ remedies, ...warning }) => ({
      ...warning,
      remedies: remedies?.map(({ label, patch }) => ({ label, patch: { ...layout.recognised, ...patch } })),
    })),
  ];
}

function byScores({ asked, design, fit }: Analysis, suspicion: Suspicion): Problem {
  const { words, column, ratio, layout } = suspicion;
  const sandwich = suspicion.sandwich?.();
  const columns = fit.covariance.tiesRows ? sandwich?.clusters?.columns : undefined;
  const term = columns && randomTermOf({ columns, intercept: true, slopes: [] });
  const patch = { ...layout, standardErrors: sandwich?.spec };
  const remedy =
    term && !sandwich?.isOwn
      ? { label: `Add ${term}`, patch: { formula: `${asked.formula.trim()} + ${term}` } }
      : sandwich
        ? { label: `Use ${standardErrorsIn(patched(asked, patch))}`, patch }
        : layout && { label: "Use a spatial correlation", patch: layout };
  return {
    code: "unmodelled",
    message: `This model leaves out ${words}. Allowing for that makes the standard error of ${termInWords(design.names[column])} about ${timesAs(ratio)}. Check the errors for the best model.`,
    remedies: remedy && allowedRemedies(planFor(asked), [remedy]),
  };
}

function unmodelled(analysis: Analysis, screen: Screen, progress: Progress): Problem[] {
  const { table, asked, files, result } = analysis;
  if (result.warnings.some(({ code }) => code === "unmodelled")) return [];
  const suspicions = screen.suspicions().sort((a, b) => a.p - b.p);
  const grave = suspicions.filter(({ ratio }) => ratio > TOO_SMALL);

  if (screen.isSampled || screen.hasManyPlaces) {
    const [widest] = grave
      .filter(({ p }) => p < (screen.isSampled ? SHOWN_BY_SAMPLE : SHOWN))
      .sort((a, b) => b.ratio - a.ratio);
    return widest ? [byScores(analysis, widest)] : [];
  }
  if (!(grave[0]?.p < SUSPECT) && !screen.hasLikeResiduals()) return [];
  const advice = unlessRefused(() => advise(table, asked, files, true, progress));
  return advice ? byCheck(analysis, advice, grave[0]?.p < SHOWN) : [];
}

/** Warnings of what the table shows, and the model leaves out. */
export function lookAt(analysis: Analysis, progress: Progress, seeksUnmodelled = true): Problem[] {
  const { fit, plan, standardErrors } = analysis;
  if (fit.isPerfect || !answers(plan, "look") || standardErrors.kind.isOfDesign) return [];
  const screen = unlessRefused(() => new Screen(analysis));
  if (!screen) return [];
  return [...confounded(analysis, screen.factors), ...(seeksUnmodelled ? unmodelled(analysis, screen, progress) : [])];
}
