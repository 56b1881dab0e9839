import { complete } from "../../core/analyse";
import type { Analysis } from "../../core/analysis/analysis";
import { hasRandomTerms } from "../../core/formula/error-model";
import { allowsForTies } from "../../core/model/description";
import type { Model } from "../../core/model/model";
import { whole } from "../../core/phrases";
import { answers } from "../../core/plan/plan";
import { AitkenError, attempt, withDoubts } from "../../core/problems";
import type { Progress } from "../../core/progress";
import type { QuickCheck, Result } from "../../core/result";
import { quickCheck } from "../../core/selection/check";
import { lookAt } from "../../core/selection/look";
import { withProposedLayout } from "../../core/selection/proposed-layout";
import { standardErrorsKindOf } from "../../core/standard-errors/registry";
import { resultTables, USUAL_TABLES } from "../../report/tables";
import { summarise } from "../summary";
import { findingsOf } from "./check";
import { type Brief, briefTable, changesBetween, fitInBrief } from "./parts";
import { assumptionOf, suggestedStudy } from "./study";

/** The check fits several error models, which past this many rows is too slow to do unasked. */
const MOST_ROWS_CHECKED = 20_000;

/** Neither the error model nor the standard errors allow for any tie between two rows. */
function takesRowsAsIndependent(model: Model, { standardErrors }: Result): boolean {
  return !model.correlation && !hasRandomTerms(model) && !allowsForTies(standardErrorsKindOf(standardErrors));
}

function unchecked({ table, model }: Analysis, why: string, progress: Progress) {
  const layout = withProposedLayout(table, model, progress).model;
  const { time, group, coordinates } = layout;
  if (!(time ?? group ?? coordinates)) return { verdict: `This fit takes the rows as independent. ${why}` };
  return {
    verdict: `Do not report this fit yet: it takes the rows as independent, and they look related. ${why}`,
    suggestedLayout: { time, group, coordinates },
  };
}

function verdictOf({ found, precaution, recommended, ols }: QuickCheck, own: Result): string {
  const isRelated = !takesRowsAsIndependent(recommended, (found ?? precaution)?.result ?? ols);
  if (ols.warnings.some(({ code }) => code === "unit-root"))
    return "Do not report this fit: its rows are series that wander, so it may be spurious. Fit the recommended model, and follow its warnings.";
  if (!found && !precaution)
    return "The check found no reason to doubt this fit's errors. It sees only the relations that the columns show.";
  if (ols.family && !own.family)
    return "This fit takes a response of counts, or of 0 and 1, for a measurement. Fit the recommended model, unless a linear one was asked for.";
  if (isRelated)
    return found
      ? "Do not report this fit: it takes the rows as independent, and they are related. Fit the recommended model."
      : "This fit takes the rows as independent, and they look related. The recommended model is safer.";
  return standardErrorsKindOf(ols.standardErrors).isRobust
    ? "These standard errors allow for unequal variances. The recommended model may be more precise."
    : `This fit takes the variances as equal, and they ${found ? "are not" : "may not be"}. Fit the recommended model.`;
}

/** Whoever runs OLS is told whether it will do, without having asked. */
function independenceOf(analysis: Analysis, progress: Progress): { errors: object; recommended?: Model } {
  const { table, model, files, result } = analysis;
  if (result.rows.used > MOST_ROWS_CHECKED) {
    const why = `Past ${whole(MOST_ROWS_CHECKED)} rows that is not checked unasked: call aitken_check_errors.`;
    return { errors: unchecked(analysis, why, progress) };
  }
  const check = attempt(() => quickCheck(table, model, files, progress));
  if (check instanceof AitkenError)
    return { errors: unchecked(analysis, `That could not be checked. ${check.message}`, progress) };
  if (!answers(analysis.plan, "ranking") || (result.logLik === null && !result.family))
    return { errors: unchecked(analysis, check.summary.finding, progress) };
  const isBettered = check.found ?? check.precaution;
  const recommended = isBettered && check.recommended;
  const change = recommended && changesBetween(model, recommended);
  return { errors: { verdict: verdictOf(check, result), ...findingsOf(check), change }, recommended };
}

function verdictOn({ kind, needs }: { kind: string; needs?: string }): string {
  return needs
    ? 'Do not report this fit: its rows are species, and it has no tree. See "study".'
    : `This fit takes the rows as independent, and the columns look related: ${kind.toLowerCase()}. Fit the model in "study" too before you report it.`;
}

/** What the columns suggest, unless the recommended model answers it. The check cannot see a tree that it is not given. */
function unanswered({ table, model }: Analysis, recommended?: Model) {
  const study = suggestedStudy(model, summarise(table, model));
  return recommended && !study?.needs ? undefined : study;
}

export function fitBriefly(analysis: Analysis, digits: number, progress: Progress): Brief {
  const { model } = analysis;
  const result = complete(analysis, progress);
  const checked = takesRowsAsIndependent(model, result) ? independenceOf(analysis, progress) : undefined;
  const study = checked && unanswered(analysis, checked.recommended);
  const hasJointTerms = result.anova.some(({ df1 }) => df1 > 1);
  const ids = USUAL_TABLES.filter((id) => (id === "terms" ? hasJointTerms : id !== "covariance" && id !== "groups"));
  const answer = {
    ...fitInBrief(result),
    assumes: assumptionOf(model, result),
    errors: study ? { ...checked?.errors, verdict: verdictOn(study) } : checked?.errors,
    study,
    tables: resultTables(result, ids).map((table) => briefTable(table, digits)),
  };
  // The check's own verdict says more than the warning would.
  const doubts = lookAt(analysis, progress, checked?.recommended === undefined);
  return { answer, warnings: withDoubts(doubts, result.warnings), model, recommended: checked?.recommended };
}
