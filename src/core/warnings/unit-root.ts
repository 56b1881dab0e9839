// A regression of one wandering series on another finds a relation where there is none.
import type { StandardErrors } from "../standard-errors/standard-errors";
import { correlationOf } from "../covariance/registry";
import type { Design } from "../design/design";
import { mayHaveUnitRoot } from "../diagnostics/unit-root";
import type { Fit } from "../fit/fit";
import { deparse } from "../formula/expression";
import { followsFitted } from "../model/model";
import { AitkenError, attempt, type Problem, type Remedy } from "../problems";
import { runsOfRows, straddlingRows } from "../numeric/partition";
import type { RandomDesign } from "../design/design";

type Term = Design["terms"][number];

/** From each row to the next of its series. */
function changesIn(column: Float64Array, { groupStarts }: Design["layout"]): number[] {
  const changes: number[] = [];
  for (let group = 0; group + 1 < groupStarts.length; group++)
    for (let i = groupStarts[group] + 1; i < groupStarts[group + 1]; i++) changes.push(column[i] - column[i - 1]);
  return changes;
}

/** What stands for a term in the differenced formula; undefined if no formula can say it. */
function differenced(design: Design, { label, variables, columns }: Term): string[] | undefined {
  const changes = columns.map((j) => changesIn(design.x[j], design.layout));
  const isSteady = (column: number[]) =>
    column.every((change) => Math.abs(change - column[0]) <= 1e-9 * Math.abs(change));
  // A series' own level differences out, and a straight trend becomes the intercept.
  if (changes.every(isSteady)) return [];
  const { parts } = design.encoder.recipes[columns[0]];
  if (parts.every(({ variable }) => !variable.levels && variable.names.length === 1))
    return [`diff(${variables.map(deparse).join(" * ")})`];
  const { levels, expression } = parts[0].variable;
  if (parts.length > 1 || !levels) return undefined;
  // Seasons and periods change at nearly every step, and their dummies serve the differences as they do the levels.
  const steps = changes[0].filter((_, i) => changes.some((column) => column[i] !== 0));
  if (steps.length > 0.9 * changes[0].length) return [label];
  if (levels.join() === "FALSE,TRUE") return [`diff(${label})`];
  const levelOf = (j: number) => JSON.stringify(levels[design.encoder.recipes[j].parts[0].index]);
  return columns.map((j) => `diff(${deparse(expression)} == ${levelOf(j)})`);
}

/** The intercept stays, for the drift: without it, two series that merely both rise seem related again. */
export function firstDifferences({ design }: Fit): Remedy[] {
  const { terms, response, model } = design;
  const parts = terms.map((term) => differenced(design, term));
  const series = runsOfRows(design.layout.groupStarts);
  // A series' own level differences out, whether it is random or absorbed. Other absorbed effects stay.
  const isOwnLevel = ({ names, levels }: RandomDesign) =>
    names.join() === "(Intercept)" && !straddlingRows(series, levels.codes);
  if (model.instruments || parts.includes(undefined) || !design.random.every(isOwnLevel)) return [];
  const effects = design.layout.absorbed()?.effects.filter(({ codes }) => straddlingRows(series, codes)) ?? [];
  const bar = effects.length > 0 ? ` | ${effects.map(({ label }) => label).join(" + ")}` : "";
  const offsets = design.encoder.offsets.map((offset) => `offset(diff(${deparse(offset)}))`);
  const formula = `diff(${deparse(response)}) ~ ${[...parts.flat(), ...offsets].join(" + ") || "1"}${bar}`;
  const method = model.method === "ml" ? "ml" : null;
  // A spread that followed the fitted level has nothing to follow in the fitted changes.
  const variance = followsFitted(model) ? { variance: null } : {};
  const patch = { formula, correlation: null, method, iterate: null, tests: null, ...variance } as const;
  return [{ label: "Use first differences", patch }];
}

/** The rows have an order that the user has given, or that the model relies on. */
function isSeries({ fit: { design, covariance }, kind }: StandardErrors): boolean {
  const { model, layout, hasLags } = design;
  const isSerial = model.correlation !== undefined && correlationOf(model.correlation).isSerial === true;
  const hasOrder = model.time !== undefined || hasLags || isSerial || kind.countsSteps === true;
  return hasOrder && !covariance.weights.counts && !(attempt(layout.assertOrdered) instanceof AitkenError);
}

export function unitRoot(standardErrors: StandardErrors): Problem[] {
  const { fit } = standardErrors;
  const { design, irregularities, isPerfect, coefficients } = fit;
  if (isPerfect || !isSeries(standardErrors)) return [];
  const ranToOne = [...(irregularities?.values() ?? [])].some(({ boundary }) => boundary?.isUnitRoot);
  if (!ranToOne && !mayHaveUnitRoot(design, design.instruments && coefficients)) return [];
  const remedies = firstDifferences(fit);
  const message =
    "The errors cannot be told from a random walk, so the regression may be spurious: series that wander look related when they are not, " +
    "whatever the method or the standard errors. See whether the changes are related too, with diff() on both sides and an intercept for the drift.";
  return [{ code: "unit-root", message, field: "formula", remedies: remedies.length > 0 ? remedies : undefined }];
}
