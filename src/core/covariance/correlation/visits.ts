// What the structures for a few planned visits share.
import type { Layout } from "../../design/layout";
import { LIMITS } from "../../limits";
import { quoted, whole } from "../../phrases";
import { AitkenError } from "../../problems";
import type { Levels } from "../../table/table";
import type { RContext } from "../in-r";

/** The distinct times, in order. */
export interface Visits extends Levels {
  readonly column: string;
}

export function visitsOf(layout: Layout): Visits {
  const column = layout.clock.time?.name ?? "";
  const { names, codes } = layout.levels(column, "time");
  // Levels sort as text, where "Week 10" comes before "Week 2".
  const times = new Float64Array(names.length);
  codes.forEach((code, row) => {
    if (code >= 0) times[code] = layout.clock.keys?.[layout.rows[row]] ?? code;
  });
  const order = [...names.keys()].sort((a, b) => times[a] - times[b]);
  const places = new Int32Array(names.length);
  order.forEach((code, place) => (places[code] = place));
  return {
    column,
    names: order.map((code) => names[code]),
    codes: codes.map((code) => (code < 0 ? code : places[code])),
  };
}

/** In R: the factor of visits, with its levels in the order of time. */
export function visitFactorInR(r: RContext, prefix = ""): string {
  const { column, names } = visitsOf(r.layout);
  const factor = prefix + r.factor(column);
  const isInOrder = r.layout.levels(column, "time").names.every((name, code) => name === names[code]);
  return isInOrder ? factor : `factor(${factor}, c(${names.map(r.string).join(", ")}))`;
}

/** For a structure that has a correlation for `each` of something. Refuses more times than the limit. */
export function fewVisits(layout: Layout, structure: string, each: string): Visits {
  const visits = visitsOf(layout);
  const { column, names } = visits;
  if (names.length > LIMITS.visits) {
    const message = `${quoted(column)} has ${whole(names.length)} different times, and ${structure} allows ${LIMITS.visits}: it estimates a correlation for ${each}. Use AR(1), ARMA or continuous-time AR(1).`;
    throw new AitkenError("too-large", message, { field: "correlation", column });
  }
  layout.assertOrdered();
  return visits;
}

/** Each residual over the root mean square of its visit's. */
export function standardised(residuals: Float64Array, { names, codes }: Levels): Float64Array {
  const squares = new Float64Array(names.length);
  const counts = new Float64Array(names.length);
  codes.forEach((visit, i) => {
    squares[visit] += residuals[i] ** 2;
    counts[visit]++;
  });
  return residuals.map((residual, i) => residual / Math.sqrt(squares[codes[i]] / counts[codes[i]]) || 0);
}

/** R's entry for two rows, from that for their visits. A row to be predicted at a new time has none. */
export function entriesByVisit({ codes }: Levels, between: (visit: number, other: number) => number) {
  return (row: number, other: number): number => {
    if (row === other) return 1;
    return codes[row] < 0 || codes[other] < 0 ? NaN : between(codes[row], codes[other]);
  };
}

/** In R: the visits of one group's `rows`, as a factor of the visits that the structure covers. */
export function visitsInR(r: RContext): string {
  const visits = visitFactorInR(r, "data$");
  return r.among ? `factor(${visits}[rows], levels(droplevels(${visits}[${r.among}])))` : `${visits}[rows]`;
}
