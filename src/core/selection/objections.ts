// Why a candidate is never recommended, however high its likelihood.
import type { Design } from "../design/design";
import { correlationOf, varianceOf } from "../covariance/registry";
import type { Fit } from "../fit/fit";
import { type StructureSpec, type ErrorModel, varianceFunctions } from "../model/model";
import { counted, quoted } from "../phrases";
import type { Problem } from "../problems";
import type { Candidate } from "../result";

/** Residual degrees of freedom that each error parameter needs, where there are several. */
const ROWS_PER_PARAMETER = 5;
/**
 * A level whose variance is underestimated by chance takes too much of the weight. Among many levels that happens to
 * some for certain, so each then needs more rows.
 */
const [FEW_LEVELS, ROWS_AMONG_FEW, ROWS_AMONG_MANY] = [6, 4, 20];

/** What is wrong with these variance functions, if one has a variance for a level of too few rows. */
export function thinLevel(design: Design, variance: ErrorModel["variance"]): string | undefined {
  return varianceFunctions({ variance })
    .map((spec) => thinLevelOf(design, spec))
    .find(Boolean);
}

function thinLevelOf({ layout, model: { weights } }: Design, variance: StructureSpec): string | undefined {
  if (!varianceOf(variance).isByLevel || typeof variance.on !== "string" || variance.fixed) return undefined;
  const counts = weights?.as === "frequency" ? layout.numbers(weights.column, "weights") : undefined;
  const { names, codes } = layout.levels(variance.on, "variance");
  const sizes = new Float64Array(names.length);
  codes.forEach((code, row) => (sizes[code] += counts?.[row] ?? 1));
  const fewest = Math.min(...sizes);
  const needed = names.length > FEW_LEVELS ? ROWS_AMONG_MANY : ROWS_AMONG_FEW;
  if (fewest >= needed) return undefined;
  return `It estimates ${counted(names.length, "variance")}, that of ${quoted(names[sizes.indexOf(fewest)])} from ${counted(fewest, "row")}, where each needs ${needed}`;
}

function thinOverall({ covariance, df }: Fit): string | undefined {
  const parameters = covariance.free.length;
  if (parameters < 2 || df >= ROWS_PER_PARAMETER * parameters) return undefined;
  return `It estimates ${parameters} error parameters from ${counted(df, "residual degree")} of freedom, where each needs ${ROWS_PER_PARAMETER}`;
}

/** A covariance matrix between times is learnt from whole groups, however long each is. */
function thinMatrix({ covariance, design: { layout } }: Fit): string | undefined {
  const parameters = covariance.free.length;
  const { correlation } = covariance.errors;
  if (!correlation || !correlationOf(correlation).fitsEveryLag || parameters <= layout.groupCount) return undefined;
  return `It estimates ${parameters} error parameters from ${counted(layout.groupCount, "group")}, and needs a group for each`;
}

export function tooThin(fit: Fit): Problem[] {
  const fault = thinLevel(fit.design, fit.covariance.errors.variance) ?? thinMatrix(fit) ?? thinOverall(fit);
  return fault ? [{ code: "too-thin", message: `${fault}. Its standard errors cannot be trusted.` }] : [];
}

export function objectionTo({ irregularities, covariance, isAtSingularity }: Fit, warnings: readonly Problem[]) {
  const has = (wanted: string) => warnings.some(({ code }) => code === wanted);
  // Where a variance runs to its edge, a few rows are fitted exactly and the likelihood means nothing.
  const isDegenerate =
    isAtSingularity ||
    [...(irregularities ?? [])].some(
      ([index, { boundary }]) => boundary?.isDegenerate || covariance.parameters[index].owner === "variance",
    );
  const objections: [Candidate["objection"], boolean][] = [
    ["misses the data", has("misfit")],
    ["too thin", has("too-thin")],
    ["did not settle", isDegenerate || has("not-converged")],
  ];
  return objections.find(([, applies]) => applies)?.[0];
}
