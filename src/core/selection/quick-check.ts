// The advice in a few sentences: whether the errors show a structure, whether that matters, and what to use.
import type { Analysis } from "../analysis/analysis";
import { judgedRivals } from "../comparison/comparison";
import { withoutStructures } from "../comparison/shift";
import { hardlyMatters } from "../comparison/verdict";
import type { Rival } from "../model/model";
import { rounded, termInWords } from "../phrases";
import type { Progress } from "../progress";
import type { QuickCheck, Result } from "../result";
import { type Advice, isChanged } from "./advice";
import { dependenceIn, recommendedName } from "./findings";
import { pairedErrors } from "./sandwiches";
import {
  doubtsAboutFormula,
  failures,
  fileOrder,
  hasUnusableVariance,
  lookedFor,
  recommendation,
  rowsInWords,
  unfittedImplied,
} from "./sentences";
import { givenParts, hasStructure, nameOf } from "./structures";

/** The user's own analysis with independent errors, as a rival of the recommended one. */
function ordinaryRival({ model, standardErrors: { spec, kind } }: Analysis): Rival {
  const rival = withoutStructures(model);
  return { ...rival, standardErrors: spec, name: kind.isRobust ? `${rival.name} with ${kind.label}` : rival.name };
}

/** Where no error model is taken for the truth, the two analyses' standard errors are all that can be compared. */
function byStandardErrors(analysis: Analysis, advised: Result): string | undefined {
  const pairs = pairedErrors(analysis, advised);
  const harm = ({ own, other }: (typeof pairs)[number]) => Math.max(2 * Math.log(other / own), Math.log(own / other));
  const [gravest] = pairs.filter((pair) => harm(pair) >= 0).sort((a, b) => harm(b) - harm(a));
  if (gravest && rounded(gravest.own) === rounded(gravest.other)) return "Your standard errors already allow for it.";
  return (
    gravest &&
    `The standard error of ${termInWords(gravest.term)} goes from ${rounded(gravest.own)} to ${rounded(gravest.other)}.`
  );
}

function consequenceOf(advice: Advice, progress: Progress): { result: Result; consequence?: string } {
  const { analysis, structures, sandwich, layout, tried } = advice;
  const ordinary = advice.ordinary();
  const gainsTerms = structures.random?.length && ordinary.design.random.length > 0;
  if (!hasStructure(structures) || sandwich || layout.seasons || gainsTerms || analysis.design.outcome)
    return { result: analysis.result, consequence: byStandardErrors(ordinary, analysis.result) };
  const compared = { ...analysis, model: { ...analysis.model, compare: [ordinaryRival(ordinary)] } };
  const result = { ...analysis.result, ...judgedRivals(compared, progress) };
  const { comparison, verdict } = result;
  if (verdict === undefined)
    return { result, consequence: "How far that puts the standard errors off cannot be told; see the warnings." };
  const isBorneOut = tried.length > 0 && !advice.disagreement && !tried.some(({ isSmaller }) => isSmaller);
  const isSlight = isBorneOut && unfittedImplied(advice).length === 0 && hardlyMatters(analysis, comparison);
  return { result, consequence: isSlight ? `It hardly matters here. ${verdict}` : verdict };
}

export function quickCheckOf(advice: Advice, progress: Progress): QuickCheck {
  const { layout, proved, recommended, analysis, horizon } = advice;
  const ordinary = advice.ordinary();
  const { time, group, coordinates } = layout.model;
  const name = recommendedName(advice);
  const { sentences: doubts, remedies } = doubtsAboutFormula(advice);
  const common = { ols: ordinary.result, time, group, coordinates, recommended, remedies };
  const sentences = [...doubts, recommendation(advice, doubts.length > 0), ...fileOrder(advice)];
  const words = { layout: rowsInWords(advice), advice: sentences.join(" ") };
  const withFailures = (finding: string) => [finding, ...failures(advice)].join(" ");
  const given = givenParts({ ...ordinary.model, weights: undefined });
  const errors = given || ordinary.design.outcome ? "The errors" : `${ordinary.result.conventions.method}'s errors`;
  const beyond = given ? ` beyond the ${given}` : "";
  const found = dependenceIn(advice);
  if (!advice.choice && !advice.sandwich)
    return { ...common, summary: { layout: words.layout, finding: words.advice } };
  if (!found) {
    const finding = hasUnusableVariance(advice)
      ? `${errors} have unequal variances, but a variance function pulls the fitted values off the data.`
      : `No structure was found${beyond || ` in ${errors.replace(/^The/, "the")}`}. ${lookedFor(advice)}`;
    const precaution = isChanged(advice) ? { name, result: analysis.result } : undefined;
    return { ...common, precaution, summary: { ...words, finding: advice.choice ? withFailures(finding) : finding } };
  }
  const { p } = found;
  const { result, consequence } = consequenceOf(advice, progress);
  const structure = (layout.seasons || horizon ? undefined : nameOf(proved, group)) ?? found.words;
  const finding = `${errors} have a structure${beyond}: ${structure} (p ${p < 0.0001 ? "< 0.0001" : `= ${rounded(p, 2)}`}).`;
  return {
    ...common,
    found: { name, p, model: recommended, result },
    summary: { ...words, finding: advice.choice ? withFailures(finding) : finding, consequence },
  };
}
