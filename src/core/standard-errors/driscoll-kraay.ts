// Newey-West on the scores summed within each period, so that groups may be correlated with each other in any way.
import { COUNT_THE_TIMES } from "../design/clock";
import type { Layout } from "../design/layout";
import { sumsBy } from "../fit/classes";
import type { Fit } from "../fit/fit";
import { counted, quoted } from "../phrases";
import { AitkenError, type Problem } from "../problems";
import { clustersOfUnitLeverage } from "./clusters";
import { type Estimator, type InR, type RContext, type StandardErrorsKind, UNADJUSTED } from "./estimator";
import { bartlettScores, LAG } from "./newey-west";
import { type Periods, periodsOf } from "./periods";
import { sandwich, sandwichInWords } from "./sandwich";

const FEW_PERIODS = 30;

/** The layout counts steps within each group; these are counted from the first period of all. */
function stepsOf({ clock }: Layout, { tableRows, names, column }: Periods): Float64Array {
  const { ticks, size, label } = clock.steps();
  const steps = new Float64Array(tableRows.length);
  for (let t = 1; t < steps.length; t++) {
    const gap = (ticks[tableRows[t]] - ticks[tableRows[t - 1]]) / size;
    if (!(gap > 0.5 && Math.abs(gap - Math.round(gap)) <= 0.1))
      throw new AitkenError(
        "irregular-time",
        `Within groups ${quoted(column)} moves in steps of ${label}, but ${names[t - 1]} and ${names[t]} are no whole number of steps apart. Driscoll-Kraay standard errors need periods that the groups share: round the times to those, or count the distinct times as 1, 2, 3 ….`,
        { field: "time", column, remedies: [COUNT_THE_TIMES] },
      );
    steps[t] = steps[t - 1] + Math.round(gap);
  }
  return steps;
}

function fewPeriods({ column, count }: Periods, lag: number): Problem[] {
  const has = `${quoted(column)} has ${counted(count, "period")}`;
  const message =
    count < FEW_PERIODS
      ? `${has}. Driscoll-Kraay standard errors rest on their number, and not on the groups': with fewer than ${FEW_PERIODS} they tend to be too small. Compare with clusters by the group, with a dummy for each period.`
      : `${has}, and the lag is ${lag}. With a lag of over a quarter of the periods, Driscoll-Kraay standard errors tend to be too small. Use a shorter lag.`;
  return count < FEW_PERIODS || 4 * lag > count ? [{ code: "few-periods", message, field: "standardErrors" }] : [];
}

function prepare(fit: Fit, given: number | undefined): Estimator {
  const periods = periodsOf(fit, "Driscoll-Kraay");
  const lag = given ?? Math.floor(Math.sqrt(Math.sqrt(periods.count)));
  const windowed = bartlettScores(stepsOf(fit.design.layout, periods), Int32Array.of(0, periods.count), lag);
  const kind = `Driscoll-Kraay estimates over ${counted(periods.count, "period")} of ${periods.column}, with Bartlett weights up to lag ${lag} and no small-sample factor`;
  return {
    ...sandwich(fit, {
      scores: (loading, residuals) => windowed(sumsBy(periods, loading, residuals)),
      unitLeverage: () => clustersOfUnitLeverage(fit, periods, "a single period"),
    }),
    convention: `Driscoll-Kraay, lag ${lag}, Bartlett weights`,
    words: { standardErrors: sandwichInWords(fit, kind) },
    df: () => periods.count - 1,
    lag,
    warnings: fewPeriods(periods, lag),
  };
}

function inR(r: RContext): InR {
  const fit = r.whitened(false);
  const { lag = 0 } = r.result;
  r.library("sandwich");
  const code = `# As plm's vcovSCC with maxlag = ${lag}, but for any fit, and with gaps in time kept.
period <- data$${r.pooledSteps()}
sums <- rowsum(estfun(${fit}), period)
bartlett <- pmax(1 - as.matrix(dist(sort(unique(period)))) / ${lag + 1}, 0)
covariance <- sandwich(${fit}, meat. = crossprod(sums, bartlett %*% sums) / nrow(data))`;
  return { code: [code, `df <- nrow(sums) - 1`] };
}

export const driscollKraay: StandardErrorsKind = {
  type: "driscoll-kraay",
  label: "Driscoll-Kraay",
  help: "For long panels: robust to shocks that groups share, and to autocorrelation up to a lag.",
  fields: [LAG],
  needs: ["time"],
  uses: ["group"],
  needsOrder: true,
  isRobust: true,
  countsSteps: true,
  inFixest(r) {
    const periods = r.periods();
    return periods === undefined ? undefined : { vcov: [`DK(${r.lag}) ~ ${periods}`, UNADJUSTED], df: "t" };
  },
  prepare: ({ lag }, fit) => prepare(fit, lag === undefined ? undefined : Number(lag)),
  inR: (_spec, r) => inR(r),
};
