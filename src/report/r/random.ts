// Random terms in R's terms.
import { runsOfRows, straddlingRows } from "../../core/numeric/partition";
import type { RandomDesign } from "../../core/design/design";
import type { Fit } from "../../core/fit/fit";
import { effectsCode } from "./rows";
import type { Script } from "./script";
import { indices } from "./syntax";

export interface RandomInR {
  readonly design: RandomDesign;
  /** The right side of a formula for its effects. */
  readonly effects: string;
  /** A factor that no other term has, so that R's results can be found by its name. */
  readonly group: string;
  /** Where its standard deviations and correlations stand in `p`. */
  readonly own: string;
}

export function randomTermsOf(script: Script, { covariance }: Fit): RandomInR[] {
  const terms = covariance.random?.terms ?? [];
  let start = covariance.parameters.findIndex(({ owner }) => owner === "random");
  return terms.map(({ design, parameters }, k) => {
    const factor = script.factor(design.group);
    const earlier = terms.slice(0, k).filter((term) => term.design.group === design.group).length;
    const group = earlier === 0 ? factor : script.column("used", factor, `data$${factor}  # again, for term ${k + 1}`);
    const own = `p[${indices(parameters.map((_, at) => start + at))}]`;
    start += parameters.length;
    const all = effectsCode(script, design.terms);
    if (design.column === undefined) return { design, group, own, effects: all };
    const indicator = script.column(
      "used",
      "effect",
      `model.matrix(~ ${all}, droplevels(data))[, ${design.column + 1}]`,
    );
    return { design, group, own, effects: `0 + ${indicator}` };
  });
}

/** The formula as lme4 writes it. */
export const withRandomTerms = (formula: string, random: readonly RandomInR[]) =>
  [formula, ...random.map(({ effects, group }) => `(${effects} | ${group})`)].join(" + ");

const levelsOf = ({ design: { levels } }: RandomInR) => ({ codes: levels.codes, count: levels.names.length });

/** The terms from the outermost in, if each lies within the one before, and any correlation within the last. */
export function nestingOf({ covariance, design }: Fit, random: readonly RandomInR[]): RandomInR[] | undefined {
  const sorted = random.toSorted((a, b) => levelsOf(a).count - levelsOf(b).count);
  const layers = [...sorted.map(levelsOf), ...(covariance.correlation ? [runsOfRows(design.layout.groupStarts)] : [])];
  return layers.every((layer, k) => k === 0 || !straddlingRows(layer, layers[k - 1].codes)) ? sorted : undefined;
}

/** The groups of a correlation as nlme wants them: beside random terms, theirs come first. */
export function correlationGroups(script: Script, fit: Fit, random: readonly RandomInR[]): string | undefined {
  const nesting = nestingOf(fit, random) ?? [];
  const innermost = nesting.at(-1);
  const isOwnLevel = !innermost || levelsOf(innermost).count < fit.design.layout.groupCount;
  return (
    [...nesting.map(({ group }) => group), ...(isOwnLevel && script.group ? [script.group] : [])].join("/") || undefined
  );
}

/** Fills the terms' part of `p`, given an expression for the covariance of one group's effects. */
export function spreadsCode(random: readonly RandomInR[], covarianceOf: (group: string) => string): string[] {
  if (random.length === 0) return [];
  return [
    "spreads <- function(G) c(sqrt(diag(G)), (G / sqrt(tcrossprod(diag(G))))[lower.tri(G)])",
    ...random.map(({ own, group }) => `${own} <- spreads(${covarianceOf(group)})`),
  ];
}
