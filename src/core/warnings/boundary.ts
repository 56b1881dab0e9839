// What a parameter at the edge of its range, or one that the data cannot determine, means for the figures.
import type { Boundary } from "../covariance/parameter";
import { FIELD_OF } from "../covariance/parts";
import { boundariesOf, type Fit } from "../fit/fit";
import { parametersOf, shownValue } from "../fit/fit-statistics";
import { ARBITRARY, listed, rounded, termInWords } from "../phrases";
import type { Problem } from "../problems";
import type { Result } from "../result";
import { firstDifferences } from "./differences";

type Figures = Pick<Result, "coefficients" | "sigma">;

/** A step back from the edge that costs this much log-likelihood shows that the top lies beyond it. */
const STILL_RISING = 0.25;

/** Why figures that hardly move near the edge still cannot be relied on. */
function doubtAbout(fit: Fit, boundary: Boundary): string | undefined {
  const boundaries = boundariesOf(fit);
  if (boundaries.some((other) => other.isUnitRoot))
    return "The estimates are then those of a regression of changes on changes that allows no drift.";
  const isUnbounded = boundaries.some((other) => other.isDegenerate);
  if (!boundary.isClosed && !isUnbounded && fit.twin && fit.logLikelihood - fit.twin.logLikelihood > STILL_RISING)
    return "The likelihood was still rising there, so every figure may only say where the search stopped.";
  return undefined;
}

function whatStands({ coefficients, sigma }: Figures): string {
  const termsWhere = (isLost: boolean) =>
    coefficients.filter(({ reason }) => (reason === ARBITRARY) === isLost).map(({ term }) => termInWords(term));
  const [lost, kept] = [termsWhere(true), termsWhere(false)];
  const withheld = "would only say where the search stopped";
  if (lost.length === 0)
    return `The coefficients and their standard errors stand${sigma === null ? `; sigma does not, since it ${withheld}` : ""}.`;
  if (kept.length === 0) return `No standard error stands: each ${withheld}, so they are left out.`;
  const [errors, are] =
    lost.length > 1 ? ["standard errors", "are"] : ["standard error", sigma === null ? "are" : "is"];
  return `The figures for ${listed(kept, 4)} stand, and those for ${listed(lost, 4)} do not: the ${errors}${sigma === null ? " and sigma" : ""} ${withheld}, and ${are} left out.`;
}

export function boundaryWarnings(fit: Fit, figures: Figures): Problem[] {
  const { covariance, irregularities = new Map<number, never>() } = fit;
  const fieldOf = (index: number) => FIELD_OF[covariance.parameters[index].owner];
  const byMeaning = new Map<string, number[]>();
  for (const [index, { boundary, isUnidentified }] of irregularities) {
    const meaning =
      boundary?.meaning ??
      covariance.parameters[index].undetermined ??
      "the likelihood does not change with it. Fix it, or choose a simpler structure";
    if (!isUnidentified) byMeaning.set(meaning, [...(byMeaning.get(meaning) ?? []), index]);
  }
  const warnings = [...byMeaning].map(([meaning, indices]): Problem => {
    const [first] = indices;
    const boundary = irregularities.get(first)?.boundary;
    const names = listed(indices.map((index) => covariance.parameters[index].name));
    if (!boundary)
      return {
        code: "undetermined",
        message: `The data cannot determine ${names}: ${meaning}.`,
        field: fieldOf(first),
      };
    const { lower, upper } = covariance.parameters[first].range;
    const end = [lower, upper].find(
      (limit) => Math.abs(shownValue(fit, first, parametersOf(fit)[first]) - limit) < 1e-3,
    );
    const at = end === undefined || boundary.isArbitrary || indices.length > 1 ? "" : ` (${rounded(end)})`;
    const remedies =
      boundary.isUnitRoot && !fit.design.outcome ? firstDifferences(fit) : boundary.instead ? [boundary.instead] : [];
    // A narrow panel shows only a message's start.
    const verdict = doubtAbout(fit, boundary) ? ", so do not rely on it" : "";
    const message = `The fit is at a boundary${verdict}: ${names} ran to the edge of ${indices.length > 1 ? "their" : "its"} range${at}, which means that ${meaning}. ${doubtAbout(fit, boundary) ?? whatStands(figures)}`;
    return { code: "boundary", message, field: fieldOf(first), remedies: remedies.length > 0 ? remedies : undefined };
  });
  if (!fit.isAtSingularity) return warnings;
  const way = covariance.correlation?.denseCost
    ? "Add a nugget, or use a rougher kernel."
    : "Try a structure with fewer parameters.";
  const message = `The fit is at a boundary: the likelihood was still rising where the correlation matrix ceases to be valid. ${whatStands(figures)} ${way}`;
  return [...warnings, { code: "boundary", message, field: "correlation" }];
}
