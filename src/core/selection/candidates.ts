// The error models that a design's columns allow.
import { correlationOf } from "../covariance/registry";
import type { Design } from "../design/design";
import { type ErrorModel, FITTED, type Model, type StructureSpec } from "../model/model";
import { counted } from "../phrases";
import { AitkenError, attempt } from "../problems";

/** Beyond these, a candidate has too many parameters to be fitted unasked. */
const [MOST_VISITS, MOST_LEVELS] = [12, 30];

export type Structures = Pick<ErrorModel, "variance" | "correlation">;

export interface Proposal extends Structures {
  /** The simpler models that it holds as special cases; `isEdge` where that is at the end of a parameter's range. */
  readonly nests: readonly (Structures & { readonly isOnBoundary?: boolean })[];
  /** Why it is listed without being fitted. */
  readonly refusal?: AitkenError;
}

const INDEPENDENT = {};
const ON_BOUNDARY = { isOnBoundary: true };
const AR1 = { correlation: { type: "ar1" } };
const EXCHANGEABLE = { correlation: { type: "exchangeable" } };
const UNSTRUCTURED = { correlation: { type: "unstructured" } };

const levelCount = ({ layout }: Design, column: string) => layout.levels(column, "variance").names.length;

/** The regressors that are a column as it stands. */
export function plainRegressors({
  terms,
  layout,
  names,
}: Design): { column: string; isCategory: boolean; index: number }[] {
  return terms.flatMap(({ variables: [variable, other], columns, label }) => {
    const named = variable.kind === "call" && variable.name === "factor" ? variable.args[0] : variable;
    if (other || columns.length === 0 || named.kind !== "name" || !layout.frame.table.names.includes(named.name))
      return [];
    return [{ column: named.name, isCategory: names[columns[0]] !== label, index: columns[0] }];
  });
}

/** Columns with few enough levels, and enough rows in each, for a variance of its own. */
export function varianceCategories(design: Design): string[] {
  const { group } = design.model;
  const time = design.layout.clock.time?.name;
  const categories = plainRegressors(design)
    .filter(({ isCategory }) => isCategory)
    .map(({ column }) => column);
  const columns = new Set([...(group === undefined ? [] : [group, time ?? group]), ...categories]);
  return [...columns].filter((column) => {
    const levels = levelCount(design, column);
    return levels > 1 && levels <= MOST_LEVELS && design.layout.count >= 4 * levels;
  });
}

function variances(design: Design): Proposal[] {
  const hasSlopes = design.x.length > +design.intercept;
  const specs: StructureSpec[] = [
    ...(hasSlopes ? ["power", "exponential"].map((type) => ({ type, on: FITTED })) : []),
    ...varianceCategories(design).map((on) => ({ type: "by-group", on })),
  ];
  return specs.map((variance) => ({ variance, nests: [INDEPENDENT] }));
}

function serial({ layout }: Design): Proposal[] {
  const { time } = layout.clock;
  if (!time || time.type === "category") return [];
  const first = { ...AR1, nests: [INDEPENDENT] };
  if (attempt(() => layout.steps()) instanceof AitkenError)
    return [first, { correlation: { type: "car1" }, nests: [ON_BOUNDARY] }];
  const arma = (p: number, q: number, nests: Proposal["nests"]) => ({ correlation: { type: "arma", p, q }, nests });
  if (layout.largestGroup() < 3) return [first];
  return [first, arma(2, 0, [INDEPENDENT, AR1]), arma(0, 1, [INDEPENDENT]), arma(1, 1, [AR1, arma(0, 1, [])])];
}

function grouped(design: Design): Proposal[] {
  const { group, time } = design.model;
  if (group === undefined) return [];
  const exchangeable = { ...EXCHANGEABLE, nests: [INDEPENDENT] };
  if (time === undefined) return [exchangeable];
  const [visits, subjects] = [levelCount(design, design.layout.clock.time?.name ?? ""), design.layout.groupCount];
  const nests = [INDEPENDENT, EXCHANGEABLE, AR1];
  if (visits > MOST_VISITS || subjects <= visits) {
    const message = `With ${counted(visits, "time")} and ${counted(subjects, "group")} it has too many correlations to estimate. It is tried for up to ${MOST_VISITS} times, and more groups than times.`;
    return [exchangeable, { ...UNSTRUCTURED, nests, refusal: new AitkenError("too-large", message) }];
  }
  const variance = { type: "by-group", on: time };
  return [exchangeable, { ...UNSTRUCTURED, nests }, { ...UNSTRUCTURED, variance, nests: [UNSTRUCTURED, { variance }] }];
}

function choicesOf(type: string, field: string): string[] {
  const found = correlationOf({ type }).fields.find(({ name }) => name === field);
  return found?.kind === "choice" ? found.choices.map(({ value }) => value) : [];
}

function spatial({ model }: Design): Proposal[] {
  if ((model.coordinates?.length ?? 0) < 2) return [];
  const distance = model.correlation?.type === "spatial" ? model.correlation.distance : undefined;
  return choicesOf("spatial", "kernel").flatMap((kernel) => {
    const correlation = { type: "spatial", kernel, ...(distance === "great-circle" && { distance }) };
    return [
      { correlation, nests: [ON_BOUNDARY] },
      { correlation: { ...correlation, nugget: true }, nests: [{ correlation, isOnBoundary: true }] },
    ];
  });
}

function trees(design: Design): Proposal[] {
  const model: Model = design.model;
  const file = [model, ...(model.compare ?? [])].find(({ correlation }) => correlation?.type === "tree")?.correlation
    ?.file;
  if (typeof file !== "string") return [];
  const on = (name: string) => ({ correlation: { type: "tree", file, model: name } });
  const nests: Record<string, Proposal["nests"]> = {
    pagel: [ON_BOUNDARY, { ...on("brownian"), isOnBoundary: true }],
    ou: [ON_BOUNDARY],
  };
  return choicesOf("tree", "model").map((name) => ({ ...on(name), nests: nests[name] ?? [] }));
}

export function proposalsFor(design: Design): Proposal[] {
  const correlations = design.model.weights?.as === "frequency" ? [] : [serial, grouped, spatial, trees];
  return [{ nests: [] }, ...[variances, ...correlations].flatMap((propose) => propose(design))];
}
