// The seasonal part of an ARMA process, whose polynomials are in steps of one period and multiply the ordinary ones.
import type { Layout } from "../../design/layout";
import { LIMITS } from "../../limits";
import type { Field } from "../../model/description";
import type { StructureSpec } from "../../model/model";
import { counted, whole } from "../../phrases";
import { AitkenError, type ErrorCode } from "../../problems";
import type { Gaps } from "./markov";

/** Terms that reach no further are quick across any gaps. */
const SHORT_REACH = 30;

export interface Orders {
  readonly p: number;
  readonly q: number;
  readonly seasonalP: number;
  readonly seasonalQ: number;
  /** 0 without a seasonal term. */
  readonly period: number;
}

export function ordersOf({ p, q, seasonalP = 0, seasonalQ = 0, period = 0 }: StructureSpec): Orders {
  const seasonal = { seasonalP: Number(seasonalP), seasonalQ: Number(seasonalQ) };
  return {
    p: Number(p),
    q: Number(q),
    ...seasonal,
    period: seasonal.seasonalP + seasonal.seasonalQ > 0 ? Number(period) : 0,
  };
}

const order = (name: string, prefix: string, label: string, help: string): Field => ({
  ...{ name, kind: "count", prefix, label, help },
  ...{ most: LIMITS.armaOrder, optional: true, unset: "0", shownWith: "period" },
});

export const SEASON: readonly Field[] = [
  {
    name: "period",
    kind: "count",
    label: "Season",
    help: "The steps in one season, for seasonal terms: 12 for months, 4 for quarters, 7 for days of the week.",
    least: 2,
    most: LIMITS.armaReach,
    optional: true,
    unset: "None",
  },
  order("seasonalP", "sar", "Seasonal AR", "On how many earlier seasons' errors each error depends."),
  order("seasonalQ", "sma", "Seasonal MA", "On how many earlier seasons' shocks each error depends."),
];

/** The coefficients of the product of an ordinary polynomial and a seasonal one. Each is 1 less `sign` times its terms. */
export function withSeason(ordinary: Float64Array, seasonal: Float64Array, period: number, sign: number): Float64Array {
  const product = new Float64Array(ordinary.length + period * seasonal.length);
  product.set(ordinary);
  seasonal.forEach((coefficient, k) => {
    const lag = (k + 1) * period;
    product[lag - 1] += coefficient;
    ordinary.forEach((other, i) => (product[lag + i] -= sign * coefficient * other));
  });
  return product;
}

/** `withSeason`, in R. */
export const WITH_SEASON_IN_R = `with_season <- function(ordinary, seasonal, period, sign) {
  lags <- outer(seq(0, length(ordinary)), period * seq(0, length(seasonal)), "+")
  terms <- outer(c(1, -sign * ordinary), c(1, -sign * seasonal))
  -sign * vapply(seq_len(max(lags)), function(lag) sum(terms[lags == lag]), 0)
}`;

export function checkSeason(spec: StructureSpec, layout: Layout, gaps: Gaps): void {
  const { p, q, seasonalP, seasonalQ, period } = ordersOf(spec);
  if (seasonalP + seasonalQ === 0) return;
  const refuse = (code: ErrorCode, message: string) => {
    const correlation = { ...spec, seasonalP: undefined, seasonalQ: undefined, period: undefined, fixed: undefined };
    const remedies = [{ label: "Remove the seasonal terms", patch: { correlation: p + q > 0 ? correlation : null } }];
    throw new AitkenError(code, message, { field: "correlation", remedies });
  };
  if (period === 0)
    refuse(
      "bad-model",
      'Seasonal terms need a "period": the steps in one season, such as 12 for months or 4 for quarters.',
    );
  const reach = Math.max(p + period * seasonalP, q + period * seasonalQ);
  const instead = "Put the season in the formula instead, as a category or as sines and cosines.";
  if (reach > LIMITS.armaReach)
    refuse(
      "too-large",
      `These terms reach ${whole(reach)} steps back, and the limit is ${LIMITS.armaReach}. ${instead}`,
    );
  const { groupStarts } = layout;
  const steps = layout.steps();
  const longest = groupStarts
    .subarray(1)
    .reduce((most, end, group) => Math.max(most, steps[end - 1] - steps[groupStarts[group]]), 0);
  if (longest < period && !spec.fixed)
    refuse(
      "too-few-rows",
      `No two rows of one series are more than ${counted(longest, "step")} of ${layout.clock.steps().label} apart, so a season of ${period} cannot be measured. Check the period, or remove the seasonal terms.`,
    );
  const hasGaps = gaps.lengths.some((length, kind) => kind > 0 && length > 1);
  const most = Math.floor(LIMITS.seasonalGapOperations / reach ** 2);
  if (hasGaps && reach > SHORT_REACH && layout.rows.filter((_, row) => layout.isObserved(row)).length > most)
    refuse(
      "too-large",
      `These terms reach ${reach} steps back, which allows ${counted(most, "row")} where a series has gaps. ${instead}`,
    );
}
