// The check of a treatment that groups take up at different times. No error model mends two-way effects there, and
// the imputation estimator needs none, so nothing is ranked.
import { type Analysis, fitModel } from "../analysis/analysis";
import { asRead } from "../analysis/as-read";
import { planFor } from "../catalogue";
import { treatmentIn } from "../formula/treatment";
import { type Files, type Model, patched } from "../model/model";
import { quoted, rounded } from "../phrases";
import { allowedRemedies } from "../plan/settle";
import { unlessRefused } from "../problems";
import type { Progress } from "../progress";
import type { QuickCheck, Ranking } from "../result";
import type { Table } from "../table/table";
import { staggeredIn, staggeredInWords, toImputation } from "../warnings/staggered";

export interface AdoptionAdvice {
  readonly own: Analysis;
  readonly advised: Analysis;
  readonly finding: string;
}

export function adviceOnAdoption(
  table: Table,
  model: Model,
  files: Files,
  progress: Progress,
): AdoptionAdvice | undefined {
  const fitted = (each: Model) => fitModel(table, each, files, progress);
  if (treatmentIn(model.formula)) {
    const own = fitted(model);
    return {
      own,
      advised: own,
      finding: "The jackknife allows for any errors within a cluster, so there is no error model to choose.",
    };
  }
  const design = unlessRefused(() => asRead(table, model, progress).design());
  const found = design && !design.outcome ? staggeredIn(design) : undefined;
  const remedy = design && found && toImputation(design, found, model.standardErrors);
  const [allowed] = allowedRemedies(planFor(model), remedy ? [remedy] : []);
  const advised = allowed && unlessRefused(() => fitted(patched(model, allowed.patch)));
  return advised && found && { own: fitted(model), advised, finding: staggeredInWords(found) };
}

function inWords({ own, advised }: AdoptionAdvice) {
  const { group = "", time } = advised.model;
  const { adoption, coefficients } = advised.result;
  const layout = `The check took ${quoted(adoption?.time ?? "")} as the time, and ${quoted(group)} as the group.`;
  const supposition =
    "It supposes that the groups would have moved alike without the treatment: see the test of the steps before adoption.";
  const advice = `${own === advised ? "Keep" : "Use"} ${adoption?.term}, which compares only with untreated rows. ${supposition}`;
  const effect = coefficients.find(({ term }) => term === adoption?.term);
  const shared = new Set(coefficients.map(({ term }) => term));
  const earlier = own.result.coefficients.find(({ term }) => !shared.has(term) && !/^factor|Intercept/.test(term));
  const consequence =
    earlier &&
    effect &&
    `The effect goes from ${rounded(earlier.estimate ?? NaN)} to ${rounded(effect.estimate ?? NaN)}.`;
  return { layout, advice, consequence, advised: { time, group, recommended: advised.asked } };
}

export function quickCheckOfAdoption(given: AdoptionAdvice): QuickCheck {
  const { own, advised, finding } = given;
  const { advised: common, ...summary } = inWords(given);
  const precaution = own === advised ? undefined : { name: advised.result.conventions.method, result: advised.result };
  return { ...common, ols: own.result, precaution, summary: { ...summary, finding } };
}

export function rankingOfAdoption(given: AdoptionAdvice): Ranking {
  const { result } = given.advised;
  const { advised, layout, advice, consequence } = inWords(given);
  const verdict = [given.finding, consequence ?? [], advice].flat().join(" ");
  const remedies = given.own.result.warnings.find(({ code }) => code === "staggered")?.remedies;
  const empty = { method: "reml", candidates: [], notes: [] };
  return { ...advised, ...empty, rowsUsed: result.rows.used, layout, verdict, remedies, warnings: result.warnings };
}
