// What a reader asks of a staggered treatment beyond its average: how it grows, who gained, and whether trends were parallel.
import { criticalValues, tTest } from "../../fit/figures";
import type { Adoption } from "../../fit/imputation/adoption";
import { spreadOf, UNDETERMINED } from "../../fit/imputation/imputation";
import { NO_FIGURES, noTest } from "../../inference/inference";
import { fTail } from "../../numeric/distributions";
import type { Partition } from "../../numeric/partition";
import { forwardSolve, isAliased, rFactorOf } from "../../numeric/qr";
import { dot } from "../../numeric/vectors";
import { counted, listed, pInWords, quoted } from "../../phrases";
import type { Problem } from "../../problems";
import type { AdoptionFigures, Average, Result } from "../../result";
import { jackknifeClusters } from "../../standard-errors/jackknife";
import type { StandardErrors } from "../../standard-errors/standard-errors";

/** Up to this many steps before adoption are tested, and no more than half of those that are seen. */
const MOST_STEPS_BEFORE = 5;
/** With fewer treated clusters than this, the jackknife's degrees of freedom flatter it. */
const FEW_TREATED = 5;

function averageOf(name: string, estimate: number, shifts: Float64Array, level: number): Average {
  const [spread, df] = [spreadOf(shifts), shifts.length - 1];
  const se = Math.sqrt(dot(spread, spread));
  if (Number.isNaN(se)) return { name, ...NO_FIGURES, estimate, reason: "it rests on a single cluster" };
  return { name, ...tTest(estimate, se, df, criticalValues(level)(df)) };
}

/** The earlier steps and the groups that are never treated are the reference. */
function stepsBefore(adoption: Adoption, clusters: Partition, level: number): AdoptionFigures["before"] {
  const { stepsSince } = adoption;
  const seen = [...new Set(stepsSince.filter((step) => step < 0))].sort((a, b) => b - a);
  const candidates = seen.slice(0, Math.min(MOST_STEPS_BEFORE, Math.floor(seen.length / 2), (clusters.count - 1) >> 1));
  const leads = adoption.withRegressors(candidates.map((step) => stepsSince.map((own) => +(own === step))));
  const shifts = candidates.length > 0 ? leads.jackknife(clusters).slopes : [];
  const freedom = leads.untreated.equations.freedom();
  const kept = [...candidates.keys()].filter((k) => Math.abs(freedom?.[k] ?? 0) < UNDETERMINED).reverse();
  const steps = kept.map((k) => averageOf(String(candidates[k]), leads.slopes[k], shifts[k], level));
  const tested = kept.filter((k) => !shifts[k].some(Number.isNaN));
  const df1 = tested.length;
  const hypothesis = df1 === 1 ? "The step before adoption is 0" : `The ${df1 || "last"} steps before adoption are 0`;
  const root = df1 > 0 ? rFactorOf(tested.map((k) => spreadOf(shifts[k]))) : undefined;
  if (!root || root.some((column, k) => isAliased(column, k)))
    return { ...noTest(hypothesis, df1, "too few groups or times are seen before adoption"), steps };
  const standardised = forwardSolve(
    root,
    tested.map((k) => leads.slopes[k]),
  );
  // Hotelling's T², since the covariance rests on the clusters.
  const df2 = clusters.count - df1;
  const f = (dot(standardised, standardised) * df2) / (df1 * (clusters.count - 1));
  return { hypothesis, f, df1, df2, p: fTail(f, df1, df2), steps };
}

function countsIn({ imputation, stepsSince }: Adoption, clusters: Partition) {
  const { isTreated } = imputation.untreated.problem;
  const treated = new Set(clusters.codes.filter((_, i) => isTreated[i])).size;
  const rows = isTreated.reduce((sum, each) => sum + each, 0);
  return { treatedRows: rows, treatedClusters: treated, hasControls: stepsSince.some(Number.isNaN) };
}

export function adoptionFigures({ fit, spec }: StandardErrors, level: number): Partial<Result> {
  const { adoption, design } = fit;
  if (!adoption) return {};
  const clusters = jackknifeClusters(spec, fit);
  const { imputation, steps, cohorts } = adoption;
  const { averages } = imputation.jackknife(clusters);
  const names = [...steps.map(String), ...cohorts];
  const all = names.map((name, k) => averageOf(name, imputation.averages[k + 1], averages[k + 1], level));
  const figures = {
    term: design.names[adoption.column],
    time: design.layout.clock.time?.name ?? "",
    ...countsIn(adoption, clusters),
    since: all.slice(0, steps.length),
    cohorts: all.slice(steps.length),
    before: stepsBefore(adoption, clusters, level),
  };
  return { adoption: figures, rSquared: null, adjustedRSquared: null, withinRSquared: undefined };
}

export function adoptionWarnings({ fit, spec }: StandardErrors, { adoption: figures }: Partial<Result>): Problem[] {
  if (!fit.adoption || !figures) return [];
  const clusters = jackknifeClusters(spec, fit);
  const { column, names } = clusters;
  const { decisive } = fit.adoption.imputation.jackknife(clusters);
  const { treatedClusters, hasControls, before } = figures;
  const warnings: (Problem | false)[] = [
    before.p !== null &&
      before.p < 0.01 && {
        code: "pre-trends",
        message: `The treated groups were already moving away from the others before their treatment (${pInWords(before.p)}). The effect supposes that they would have moved alike, so it is in doubt. Look at the event study.`,
        field: "formula",
      },
    !hasControls && {
      code: "all-treated",
      message: `No group stays untreated. Each is compared with those that are treated later, and the times from the last adoption on have no comparison, so the average leaves them out.`,
      field: "formula",
    },
    decisive.length > 0 && {
      code: "few-clusters",
      message: `At some times, ${listed(
        decisive.map((code) => quoted(names[code])),
        3,
      )} of ${quoted(column)} is the only untreated cluster. Its own errors there go into the effects, and no standard error can measure them. Leave those times out with a filter.`,
      field: "standardErrors",
    },
    treatedClusters > 1 &&
      treatedClusters < FEW_TREATED && {
        code: "few-clusters",
        message: `Only ${counted(treatedClusters, "cluster")} of ${quoted(column)} are treated. The standard errors rest mostly on those, so the intervals are too narrow.`,
        field: "standardErrors",
      },
  ];
  return warnings.filter((warning) => warning !== false);
}
