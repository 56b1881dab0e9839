// The effect sizes that a meta-analysis can work out from what papers report. Each stands as the response.
import { deparse } from "./expression";
import { parseFormula } from "./formula";
import { withoutBrackets } from "./literals";
import { unlessRefused } from "../problems";
import type { Model, ModelPatch } from "../model/model";

export const REPORTS = {
  "events and totals": ["a", "n1", "c", "n2"],
  "means, SDs and sizes": ["m1", "sd1", "n1", "m2", "sd2", "n2"],
  "a correlation and its size": ["r", "n"],
} as const;

export type Report = keyof typeof REPORTS;

/** From the scale that studies are pooled on to the one that readers know. */
export interface WayBack {
  readonly name: string;
  readonly isRatio: boolean;
  of(value: number): number;
}

export interface EffectSize {
  readonly label: string;
  readonly from: Report;
  readonly logOf?: string;
  readonly back?: WayBack;
}

export const EFFECT_SIZES = {
  logOR: { label: "log odds ratio", from: "events and totals", logOf: "odds ratio" },
  logRR: { label: "log risk ratio", from: "events and totals", logOf: "risk ratio" },
  RD: { label: "risk difference", from: "events and totals" },
  SMD: { label: "standardized mean difference (Hedges' g)", from: "means, SDs and sizes" },
  MD: { label: "mean difference", from: "means, SDs and sizes" },
  logROM: { label: "log ratio of means", from: "means, SDs and sizes", logOf: "ratio of means" },
  fisherZ: {
    label: "correlation as Fisher's z",
    from: "a correlation and its size",
    back: { name: "correlation", isRatio: false, of: Math.tanh },
  },
} as const satisfies Record<string, EffectSize>;

export type EffectSizeName = keyof typeof EFFECT_SIZES;

export const VARIANCE_OF = "samplingVariance";

export const isEffectSize = (name: string): name is EffectSizeName => Object.hasOwn(EFFECT_SIZES, name);

/** The effect size that is this formula's response, with its call and its arguments as they are written. */
export function effectSizeIn(formula: string) {
  const response = unlessRefused(() => withoutBrackets(parseFormula(formula).response));
  if (response?.kind !== "call" || !isEffectSize(response.name)) return undefined;
  const size: EffectSize = EFFECT_SIZES[response.name];
  return { ...size, name: response.name, call: deparse(response), inputs: response.args.map(deparse) };
}

export const varianceOf = (call: string) => `${VARIANCE_OF}(${call})`;

/** The effect size that a source of known variances is the variance of. */
export const effectBehind = (source = "") =>
  source.startsWith(`${VARIANCE_OF}(`) ? source.slice(VARIANCE_OF.length + 1, -1) : undefined;

export const isOwnVariance = ({ knownVariance }: Partial<Model>) => effectBehind(knownVariance?.column) !== undefined;

/** What an effect size brings: its variance, unless the model has precisions of its own, and its scale. */
export function broughtByResponse(model: Model): ModelPatch {
  const size = effectSizeIn(model.formula);
  if (!size) return {};
  const hasOthers = model.knownVariance
    ? !isOwnVariance(model)
    : model.scale === "known" || effectBehind(model.weights?.column) !== undefined;
  const knownVariance = { column: varianceOf(size.call), as: "variance" } as const;
  return { ...(!hasOthers && { knownVariance }), logOf: size.logOf ?? null };
}

export function wayBackOf({ formula, logOf }: Pick<Model, "formula" | "logOf">): WayBack | undefined {
  return logOf === undefined ? effectSizeIn(formula)?.back : { name: logOf, isRatio: true, of: Math.exp };
}
