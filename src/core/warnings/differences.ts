// The remedies for a series that wanders: the same regression on its changes.
import type { Design, RandomDesign } from "../design/design";
import type { Fit } from "../fit/fit";
import { deparse, type Expression } from "../formula/expression";
import { isDifference } from "../formula/literals";
import { followsFitted } from "../model/model";
import { runsOfRows, straddlingRows } from "../numeric/partition";
import { moments, total } from "../numeric/vectors";
import type { Remedy } from "../problems";

type Term = Design["terms"][number];

/** The gain in log-likelihood that makes growth rates worth offering. */
const DECISIVE = 5;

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

/** The column of x or of diff(x), if it is an amount: a number that is above 0 in every row. */
function amountIn({ layout }: Design, variable: Expression): { label: string; values: Float64Array } | undefined {
  const inner =
    variable.kind === "call" && isDifference(variable) && variable.args.length === 1 ? variable.args[0] : variable;
  const column = inner.kind === "name" ? layout.frame.columnIn(inner) : undefined;
  const values = column?.type === "number" ? layout.pick(column.values) : undefined;
  return values?.every((value) => value > 0) ? { label: deparse(inner), values } : undefined;
}

/** By Box and Cox's comparison of likelihoods, on the changes: prices and populations move by shares of their level. */
function growsInProportion(values: Float64Array, layout: Design["layout"]): boolean {
  const logs = values.map(Math.log);
  const [plain, logged] = [values, logs].map((column) => Float64Array.from(changesIn(column, layout)));
  const ratio = moments(plain).spread / moments(logged).spread;
  return plain.length * (Math.log(ratio) - total(logs) / logs.length) > DECISIVE;
}

/** `changes` are the terms of the formula in plain changes. Those of amounts become growth rates too, for an elasticity. */
function inGrowthRates(design: Design, changes: readonly (readonly string[])[]): string | undefined {
  const response = amountIn(design, design.response);
  if (!response || design.offset || !growsInProportion(response.values, design.layout)) return undefined;
  const rates = design.terms.flatMap(({ variables }, k) => {
    const label = amountIn(design, variables[0])?.label;
    return label && changes[k].join() === `diff(${label})` ? `diff(log(${label}))` : changes[k];
  });
  return `diff(log(${response.label})) ~ ${rates.join(" + ") || "1"}`;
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
  const changes = { label: isDifference(response) ? "Difference once more" : "Use first differences", patch };
  const rates = inGrowthRates(
    design,
    terms.map(({ label }, k) => (isDifference(response) ? [label] : (parts[k] ?? []))),
  );
  if (!rates) return [changes];
  // Growth rates persist from one time to the next, so the model's correlation stays.
  return [
    changes,
    { label: "Use growth rates (best here)", patch: { formula: rates + bar, tests: null, ...variance } },
  ];
}
