// Whether one model is a special case of another. Where that is in doubt it is not, since a test would then mislead.
import type { Analysis } from "../analysis/analysis";
import { correlationOf, varianceOf } from "../covariance/registry";
import type { Design } from "../design/design";
import type { Fit } from "../fit/fit";
import { type StructureSpec, varianceFunctions } from "../model/model";
import { isSame } from "../model/same";
import { rFactorOf, squaresFrom } from "../numeric/qr";
import { areEqual, total } from "../numeric/vectors";
import { haveSameResponse, inOrderOf } from "./likelihoods";

/** How many of the larger model's parameters are at an end of their range in the simpler; undefined if it does not nest. */
type Boundaries = number | undefined;

/** A column with less than this share of its length outside a space lies in it. */
const OUTSIDE = 1e-8;

/** The fields of a structure but some, and but those that only spell out a default. */
function fieldsOf(spec: StructureSpec, ...but: string[]) {
  const isSet = ([field, value]: [string, unknown]) => !but.includes(field) && value && value !== "euclidean";
  return Object.fromEntries(Object.entries(spec).filter(isSet));
}

const isFree = ({ fixed = {} }: StructureSpec) => Object.keys(fixed).length === 0;

/** One structure, of which the simpler model fixes more parameters. */
function byFixing(simple: StructureSpec, large: StructureSpec, { fit }: Analysis): Boundaries {
  const [held, shared] = [simple.fixed ?? {}, large.fixed ?? {}];
  if (!isSame(fieldsOf(simple, "fixed"), fieldsOf(large, "fixed"))) return undefined;
  if (Object.keys(shared).some((name) => held[name] !== shared[name])) return undefined;
  const freed = fit.covariance.parameters.filter(({ name }) => name in held && !(name in shared));
  return freed.filter(({ name, range }) => held[name] === range.lower || held[name] === range.upper).length;
}

const armaOrders = (spec: StructureSpec) => correlationOf(spec).armaOrders?.(spec);

/** If both orders grow, the new roots cancel at any value, and the ratio is no χ². */
function growsOneOrder(simple: { p: number; q: number }, large: { p: number; q: number }): boolean {
  return (simple.p === large.p && simple.q <= large.q) || (simple.q === large.q && simple.p <= large.p);
}

export function hasUnitDiagonal({ covariance, values, design }: Fit): boolean {
  const correlation = covariance.correlations(values);
  return design.y.every((_, row) => Math.abs(correlation(row, row) - 1) < 1e-4);
}

function fromIndependence(large: StructureSpec, { fit }: Analysis): Boundaries {
  if (!isFree(large) || large.nugget || large.by) return undefined;
  const { holdsIndependence, holdsIndependenceIf } = correlationOf(large);
  if (holdsIndependenceIf) return holdsIndependenceIf(large, hasUnitDiagonal(fit)) && 1;
  const orders = armaOrders(large);
  const isPlainArma = orders && isSame(fieldsOf(large, "type", "p", "q", "fixed"), {});
  if (isPlainArma && growsOneOrder({ p: 0, q: 0 }, orders)) return 0;

  return holdsIndependence && Number(holdsIndependence === "at an edge");
}

function haveSameLayout({ model: one }: Analysis, { model: other }: Analysis, spec: StructureSpec): boolean {
  if (one.group !== other.group) return false;
  const { needs, isExchangeable } = correlationOf(spec);
  if (isExchangeable) return true;
  if (needs.includes("coordinates")) return isSame(one.coordinates, other.coordinates);
  return (["time", "spacing", "label", "levels"] as const).every((field) => isSame(one[field], other[field]));
}

function correlationsNest(simpler: Analysis, larger: Analysis): Boundaries {
  const [simple, large] = [simpler.model.correlation, larger.model.correlation];
  if (!large) return simple ? undefined : 0;
  if (!simple) return fromIndependence(large, larger);
  if (!haveSameLayout(simpler, larger, simple)) return undefined;
  const fixing = byFixing(simple, large, larger);
  if (fixing !== undefined || !isFree(simple) || !isFree(large)) return fixing;
  const differOnlyIn = (...fields: string[]) =>
    isSame(fieldsOf(simple, "fixed", ...fields), fieldsOf(large, "fixed", ...fields));
  // With `by`, each level has a nugget of its own.
  const nuggets = larger.fit.covariance.parameters.filter(({ name }) => name.endsWith("nugget")).length;
  if (differOnlyIn("nugget")) return large.nugget ? nuggets : undefined;
  if (differOnlyIn("model")) return !large.by && simple.model === "brownian" && large.model === "pagel" ? 1 : undefined;
  const [from, to] = [armaOrders(simple), armaOrders(large)];
  if (from && to) return differOnlyIn("type", "p", "q") && growsOneOrder(from, to) ? 0 : undefined;
  const isGeneralised = differOnlyIn("type") && correlationOf(simple).specialCaseOf?.includes(large.type);
  return isGeneralised && larger.model.time !== undefined ? 0 : undefined;
}

/** The larger model has each of the simpler one's functions, and any others can be constant. */
function variancesNest(simpler: Analysis, larger: Analysis): Boundaries {
  const others = new Set(varianceFunctions(larger.model));
  let boundaries = 0;
  for (const simple of varianceFunctions(simpler.model)) {
    const large = [...others].find((candidate) => byFixing(simple, candidate, larger) !== undefined);
    if (!large) return undefined;
    others.delete(large);
    boundaries += byFixing(simple, large, larger) ?? 0;
  }
  return [...others].every((large) => varianceOf(large).holdsEqualVariances && isFree(large)) ? boundaries : undefined;
}

/** Each effect that the simpler model lacks has a variance of 0 there. */
function randomTermsNest(simpler: Design, larger: Design): Boundaries {
  const isKept = simpler.random.every(({ group, names }) =>
    larger.random.some((term) => term.group === group && names.every((name) => term.names.includes(name))),
  );
  const effects = ({ random }: Design) => total(random.map(({ names }) => names.length));
  return isKept ? effects(larger) - effects(simpler) : undefined;
}

/** By the columns themselves and not their names, so that a line nests in a spline, and a trend in a category. */
function regressorsNest(simpler: Analysis, larger: Analysis): boolean {
  const absorbed = ({ design }: Analysis) => design.inputs.absorbed.map(({ label }) => label).sort();
  if (!isSame(absorbed(simpler), absorbed(larger))) return false;
  const { x } = larger.design;
  const rFactor = rFactorOf([...x, ...inOrderOf(larger, simpler, simpler.design.x)]);
  return rFactor
    .slice(x.length)
    .every((column) => squaresFrom(column, x.length) <= OUTSIDE ** 2 * squaresFrom(column, 0));
}

/** Poisson's is the negative binomial with theta at the end of its range. */
function familiesNest(simpler: Analysis, larger: Analysis): Boundaries {
  const [simple, large] = [simpler.design.outcome, larger.design.outcome];
  if (!simple || !large) return simple === large ? 0 : undefined;
  const [offset] = large.offset ? inOrderOf(simpler, larger, [large.offset]) : [];
  const isSameOffset = offset && simple.offset ? areEqual(offset, simple.offset) : offset === simple.offset;
  if (simple.link.value !== large.link.value || !isSameOffset) return undefined;
  return simple.family === large.family ? 0 : simple.family.withTheta === large.family.value ? 1 : undefined;
}

export function nesting(simpler: Analysis, larger: Analysis): { boundaries: number } | undefined {
  const [simple, large] = [simpler.model, larger.model];
  const shareGivens =
    isSame(simple.weights, large.weights) &&
    isSame(simple.knownVariance, large.knownVariance) &&
    (simple.scale === "known") === (large.scale === "known");
  if (!shareGivens || !haveSameResponse(simpler, larger)) return undefined;
  const parts = [
    correlationsNest(simpler, larger),
    variancesNest(simpler, larger),
    randomTermsNest(simpler.design, larger.design),
    familiesNest(simpler, larger),
  ];
  if (!parts.every((part) => part !== undefined) || !regressorsNest(simpler, larger)) return undefined;
  return { boundaries: total(parts) };
}
