// The seasons of a dated series, where its residuals have them and its formula does not.
import type { Design } from "../design/design";
import { seasonOf } from "../design/seasons";
import { coefficientsFrom, residualsOf } from "../fit/fit";
import { quoteName } from "../formula/expression";
import { seasonFunction } from "../functions/calendar";
import { timeColumns } from "../model/model";
import { fTail } from "../numeric/distributions";
import { withoutMeans } from "../numeric/partition";
import { dot } from "../numeric/vectors";

const PROVED = 0.005;

export interface Seasons {
  /** Such as "factor(month(date))". */
  readonly term: string;
  readonly name: string;
  readonly p: number;
}

/** The test is an analysis of variance, after the residuals' own autocorrelation is taken out. */
export function seasonsIn(design: Design): Seasons | undefined {
  const { layout, model } = design;
  const [time, part, ...finer] = timeColumns(model);
  const name = time === undefined ? undefined : seasonOf(layout.clock, layout.count / layout.groupCount);
  const seasonAt = name && seasonFunction(name);
  // Panels share their seasons' shocks, which this test would count once for each series.
  if (!seasonAt || finer.length > 0 || layout.groupCount > 1) return undefined;
  const seasons = layout.times().map(seasonAt);
  const levels = [...new Set(seasons)];
  const classes = { codes: Int32Array.from(seasons, (season) => levels.indexOf(season)), count: levels.length };
  const residuals = residualsOf(design, coefficientsFrom(design.rFactor));
  const left = withoutMeans(residuals, classes);
  const rho = dot(left.subarray(1), left.subarray(0, -1)) / dot(left, left);
  const news = residuals.subarray(1).map((residual, i) => residual - rho * residuals[i]);
  const within = withoutMeans(news, { ...classes, codes: classes.codes.subarray(1) });
  const [df1, df2] = [classes.count - 1, news.length - classes.count - design.x.length];
  const f = (dot(news, news) - dot(within, within)) / df1 / (dot(within, within) / df2);
  const p = df2 > 0 && f > 0 ? fTail(f, df1, df2) : 1;
  const term = `factor(${part === undefined ? `${name}(${quoteName(time)})` : quoteName(part)})`;
  return p < PROVED ? { term, name, p } : undefined;
}
