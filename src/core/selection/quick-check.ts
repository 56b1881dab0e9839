// The advice in a few sentences: whether the errors show a structure, whether that matters, and what to use.
import type { Analysis } from "../analysis/analysis";
import { judgedRivals } from "../comparison/comparison";
import { shiftIn, withoutStructures } from "../comparison/shift";
import { hardlyMatters } from "../comparison/verdict";
import type { Rival } from "../model/model";
import { rounded } from "../phrases";
import type { Progress } from "../progress";
import type { QuickCheck, Result } from "../result";
import type { Advice } from "./advice";
import {
  doubtsAboutFormula,
  failures,
  fileOrder,
  hasUnusableVariance,
  lookedFor,
  recommendation,
  recommendedName,
  rowsInWords,
  unfittedImplied,
} from "./sentences";
import { givenParts, hasStructure, nameOf } from "./structures";

/** The user's own analysis with independent errors, as a rival of the recommended one. */
function ordinaryRival({ model, standardErrors: { spec, kind } }: Analysis): Rival {
  const rival = withoutStructures(model);
  return { ...rival, standardErrors: spec, name: kind.isRobust ? `${rival.name} with ${kind.label}` : rival.name };
}

function consequenceOf(advice: Advice, { comparison = [], verdict }: Result): string {
  if (verdict === undefined) return "How far that puts the standard errors off cannot be told; see the warnings.";
  return unfittedImplied(advice).length === 0 && hardlyMatters(advice.analysis, comparison)
    ? `It hardly matters here. ${verdict}`
    : verdict;
}

export function quickCheckOf(advice: Advice, progress: Progress): QuickCheck {
  const { layout, choice, proved, unproved, recommended, analysis } = advice;
  const ordinary = advice.ordinary();
  const { time, group, coordinates } = layout.model;
  const name = recommendedName(advice);
  const { sentences: doubts, remedies } = doubtsAboutFormula(advice);
  const common = { ols: ordinary.result, time, group, coordinates, recommended, remedies };
  const words = (isShifted: boolean) => {
    const sentences = [...doubts, recommendation(advice, isShifted || doubts.length > 0), ...fileOrder(advice)];
    return { layout: rowsInWords(advice), advice: sentences.join(" ") };
  };
  const withFailures = (finding: string) => [finding, ...failures(advice)].join(" ");
  const given = givenParts({ ...ordinary.model, weights: undefined });
  const errors = given ? "The errors" : `${ordinary.result.conventions.method}'s errors`;
  const beyond = given ? ` beyond the ${given}` : "";
  if (!choice) return { ...common, summary: { layout: rowsInWords(advice), finding: recommendation(advice, false) } };
  if (!hasStructure(proved)) {
    const finding = hasUnusableVariance(advice)
      ? `${errors} have unequal variances, but a variance function pulls the fitted values off the data.`
      : `No structure was found${beyond || ` in ${errors}`}. ${lookedFor(advice)}`;
    const precaution = hasStructure(unproved) ? { name, result: analysis.result } : undefined;
    return { ...common, precaution, summary: { ...words(false), finding: withFailures(finding) } };
  }
  const p = Math.min(choice.p.correlation, choice.p.variance);
  const compared = { ...analysis, model: { ...analysis.model, compare: [ordinaryRival(ordinary)] } };
  const result = { ...analysis.result, ...judgedRivals(compared, progress) };
  const isShifted = result.comparison.some((rival) => shiftIn(analysis, rival));
  const finding = `${errors} have a structure${beyond}: ${nameOf(proved, group)} (p ${p < 0.0001 ? "< 0.0001" : `= ${rounded(p, 2)}`}).`;
  return {
    ...common,
    found: { name, p, model: recommended, result },
    summary: { ...words(isShifted), finding: withFailures(finding), consequence: consequenceOf(advice, result) },
  };
}
