// What a table of means must say of itself: what was averaged over, and what was held where.
import type { Design } from "../design/design";
import { deparse, namesIn } from "../formula/expression";
import type { MeansRequest } from "../model/means";
import { counted, listed, rounded } from "../phrases";
import type { Axis, Grid } from "./axes";
import type { Nest } from "./nesting";
import { splitsRows } from "./over-rows";

const NO_EFFECTS = "Random effects are set to 0.";

const OWN_EFFECTS =
  "Each row has its groups' predicted effects, taken as known. Those are shrunk, so this is not quite the population's average: for that, use a correlation in place of the random terms.";

/** A value that was given stays as it was typed. */
const valueInWords = ({ isAtMean }: Axis, value: string | number) =>
  isAtMean && typeof value === "number" ? rounded(Math.abs(value) < 1e-12 ? 0 : value, 5) : String(value);

function averaging({ encoder }: Design, { others }: Grid, request: MeansRequest): string | false {
  const hasTrend = (name: string) =>
    encoder.variables.some(({ expression, levels }) => !levels && namesIn(expression).includes(name));
  const averaged = others.filter(({ values }) => values.length > 1);
  const names = averaged.map(({ name, shown, isCategory, isSeasonal, isAfterEvent }) => {
    if (isAfterEvent) return `${name} ${shown[0]} to ${shown.at(-1)}, which follow the reference`;
    if (isSeasonal)
      return `the ${counted(shown.length, "season")} of ${name}${hasTrend(name) ? `, from ${shown[0]} to ${shown.at(-1)}` : ""}`;
    return isCategory ? `the ${counted(shown.length, "level")} of ${name}` : `${name} = ${shown.join(", ")}`;
  });
  const isCounted = request.weights === "proportional" && averaged.some(({ isCategory }) => isCategory);
  return (
    names.length > 0 &&
    `Averaged over ${listed(names, 12)}, ${isCounted ? "with levels weighted by their counts" : "with equal weights"}.`
  );
}

function holding({ encoder }: Design, { others }: Grid): string | false {
  const held = others.filter(({ values }) => values.length === 1);
  const values = held.map(
    (axis) =>
      `${encoder.isAtBaseline(axis.name) ? "baseline " : ""}${axis.name} = ${valueInWords(axis, axis.shown[0])}${axis.isAtMean ? " (its mean)" : ""}`,
  );
  return values.length > 0 && `Held at ${listed(values, 12)}.`;
}

/** Comparing one column while averaging over another that it interacts with hides how its effect varies. */
function interactions({ encoder, terms }: Design, { of, others, slope }: Grid): string | false {
  const focus = [...of, ...(slope ? [slope] : [])].map(({ name }) => name);
  const inTerms = terms.map(({ variables }) => encoder.predictors([...variables]).map(({ name }) => name));
  const wanted = (names: readonly string[]) =>
    slope ? names.includes(slope.name) : focus.some((name) => names.includes(name));
  const partners = others
    .filter(({ name, values, isAtMean }) => !focus.includes(name) && (isAtMean || values.length > 1))
    .map(({ name }) => name)
    .filter((name) => inTerms.some((names) => names.includes(name) && wanted(names)));
  const subject = slope ? `the slope on ${slope.name}` : `the effect of ${listed(focus)}`;
  return (
    partners.length > 0 &&
    `The model lets ${subject} vary with ${listed(partners)}; to see whether it does, ask for it by ${partners[0]}.`
  );
}

function lags({ inputs, response }: Design, { of, by, others }: Grid): string | false {
  const isDynamic = [...of, ...by, ...others].some(({ name }) => namesIn(response).includes(name));
  const dynamics = isDynamic
    ? ` Earlier values of ${deparse(response)} do not respond, so this is not the long-run effect.`
    : "";
  return (
    inputs.countsSteps && `Each column is taken as steady: its lags equal it, and its differences are 0.${dynamics}`
  );
}

function overRows(design: Design, grid: Grid): (string | false)[] {
  const namesOf = (axes: readonly Axis[]) => listed(axes.map(({ name }) => name));
  const splits = grid.by.filter((axis) => splitsRows(grid, axis));
  const set = [...grid.of, ...grid.by.filter((axis) => !splits.includes(axis))];
  const held = grid.others.filter(({ isGiven }) => isGiven).map(({ name, shown }) => `${name} = ${shown.join(", ")}`);
  const rows =
    splits.length > 0 ? `the rows of each ${namesOf(splits)}` : `the ${counted(design.rows.used, "row")} used`;
  const hasEffects = design.random.length > 0;
  return [
    `Averaged over ${rows}${set.length > 0 ? `, with ${namesOf(set)} set to each value in turn` : ""}.`,
    held.length > 0 && `Held at ${listed(held, 12)}.`,
    design.outcome?.trials !== undefined && "Each row counts once, however many its trials.",
    hasEffects && (design.outcome ? OWN_EFFECTS : NO_EFFECTS),
  ];
}

function onGrid(design: Design, grid: Grid, request: MeansRequest): (string | false)[] {
  const typical = "Random effects are set to 0, so this is a typical group, and not the population's average.";
  return [
    averaging(design, grid, request),
    holding(design, grid),
    design.random.length > 0 && (design.outcome ? typical : NO_EFFECTS),
    lags(design, grid),
  ];
}

/** `basis` says what the figures are, and `cautions` how they could be misread. */
export function notesOf(
  design: Design,
  grid: Grid,
  request: MeansRequest,
  nests: readonly Nest[],
): { basis: string[]; cautions: string[] } {
  const nesting = nests.map(({ child, parents }) => {
    const within = listed(parents.map(({ name }) => name));
    return `${child.name} is nested in ${within}, so only the levels that occur together are used.`;
  });
  // A nested term is no interaction: its levels are not the same ones in each parent.
  const unnested = { ...grid, others: grid.others.filter((axis) => !nests.some(({ child }) => child === axis)) };
  const outside = [...grid.of, ...grid.by, ...grid.others].flatMap(({ name, outside: values }) =>
    values.length > 0 ? [`${name} = ${values.join(", ")}`] : [],
  );
  const sentences = (all: (string | false)[]) => all.filter((sentence) => sentence !== false);
  return {
    basis: sentences(request.over ? overRows(design, grid) : [...onGrid(design, grid, request), ...nesting]),
    cautions: sentences([
      interactions(design, unnested),
      outside.length > 0 && `Extrapolated beyond the data: ${listed(outside)}.`,
    ]),
  };
}
