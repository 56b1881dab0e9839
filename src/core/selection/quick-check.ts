// OLS, whether its errors show a structure, and, kept apart from that, whether the structure matters.
import { type Analysis, fitModel, summarise } from "../analysis/analysis";
import { structureNames } from "../analysis/words";
import { judgedRivals } from "../comparison/comparison";
import { hardlyMatters } from "../comparison/verdict";
import { defaultRivals, errorModelPatch, type Model, patched, timeLabel } from "../model/model";
import { listed, quoted, rounded } from "../phrases";
import type { Progress } from "../progress";
import type { QuickCheck, Result } from "../result";
import type { Table } from "../table/table";
import { withProposedLayout } from "./proposed-layout";
import { correlationSpecs, screen } from "./screening";

/** OLS with the model's own layout, or else with one that the columns suggest and that costs no row. */
function ordinaryFit(table: Table, asked: Model, progress: Progress): Analysis {
  const weights = asked.weights?.as === "frequency" ? asked.weights : undefined;
  const model = patched(asked, {
    ...errorModelPatch({ weights }),
    scale: null,
    instruments: null,
    compare: null,
    simulate: null,
  });
  return fitModel(table, withProposedLayout(table, model, progress).model, new Map(), progress);
}

function layoutInWords({ time, group }: Model): string {
  const order =
    time === undefined
      ? "No time column was found, so the rows were taken in the file's order, where a curve that the formula misses also looks like autocorrelation"
      : `The rows were ordered by ${quoted(timeLabel({ time }))}`;
  return `${order}${group === undefined ? "" : `, within the groups of ${quoted(group)}`}.`;
}

function nothingFound({ design, fit }: Analysis): string {
  if (fit.isPerfect) return "The fit is perfect, so there are no errors to check.";
  const kinds = correlationSpecs(design).map(({ type }) =>
    type === "exchangeable" ? "correlation within groups" : "autocorrelation",
  );
  return `No structure was found in OLS's errors. The check looked for ${listed([...kinds, "unequal variances"])}.`;
}

function consequenceOf({ comparison = [], verdict }: Result): string {
  if (verdict === undefined) return "How far that puts OLS's standard errors off cannot be told; see the warnings.";
  return hardlyMatters(comparison) ? `It hardly matters here. ${verdict}` : verdict;
}

export function quickCheck(table: Table, asked: Model, progress: Progress): QuickCheck {
  const ordinary = ordinaryFit(table, asked, progress);
  const { time, group } = ordinary.model;
  const layout = layoutInWords(ordinary.model);
  const suspicion = ordinary.fit.isPerfect ? undefined : screen(ordinary.fit, progress);
  if (!suspicion) return { ols: ordinary.result, time, group, summary: { layout, finding: nothingFound(ordinary) } };
  const { variance, correlation, fit, p } = suspicion;
  const model = patched(ordinary.model, { variance, correlation });
  const analysis = summarise(fit, model, progress);
  const compare = defaultRivals(model).slice(0, 1);
  const result = { ...analysis.result, ...judgedRivals({ ...analysis, model: { ...model, compare } }, progress) };
  const name = structureNames({ variance, correlation }, group).join(", ");
  const finding = `OLS's errors have a structure: ${name} (p ${p < 0.0001 ? "< 0.0001" : `= ${rounded(p, 2)}`}).`;
  return {
    ols: ordinary.result,
    time,
    group,
    found: { name, p, model, result },
    summary: { layout, finding, consequence: consequenceOf(result) },
  };
}
