// A meta-analysis of one mean, on the scale that readers know: pooled, by a common effect, and without each study.
import { effectSizeIn, wayBackOf } from "../../core/formula/effect-sizes";
import { capitalised, levelText, pInWords, rounded } from "../../core/phrases";
import type { Coefficient, Figure, Result } from "../../core/result";
import { type Cell, figure, type ReportTable } from "../table";
import { intervalColumns, P_VALUE } from "./columns";
import { STATISTIC_HELP } from "./fit";
import { INTERCEPT } from "./model-terms";

type Figures = Omit<Coefficient, "term">;

const COMMON_HELP = "The mean if all studies shared one true effect, each weighted by its own precision alone.";

function scaleOf(result: Result) {
  const back = wayBackOf(result);
  const shown = (value: Figure) => (value === null || !back ? value : back.of(value));
  const cell = (value: Figure, reason?: string) => figure("number", shown(value), { reason });
  const name = back?.name ?? effectSizeIn(result.formula)?.label ?? "effect";
  return {
    name,
    cell,
    text: (value: Figure) => rounded(shown(value) ?? NaN, 3),
    columns: [{ heading: back ? capitalised(name) : "Estimate" }, ...intervalColumns(result.level), P_VALUE],
    cells: ({ estimate, lower, upper, p, reason }: Figures): Cell[] => [
      ...[estimate, lower, upper].map((value) => cell(value, reason)),
      figure("p", p, { reason }),
    ],
  };
}

/** Says so where the common effect lies outside the pooled interval. */
function disagreement(result: Result): string | undefined {
  const [{ estimate, lower, upper }] = result.coefficients;
  const common = result.heterogeneity?.common?.estimate ?? null;
  if (common === null || lower === null || upper === null || (common >= lower && common <= upper)) return undefined;
  const { name, text } = scaleOf(result);
  return `The common-effect ${name} is ${text(common)} and the pooled one ${text(estimate)}: the most precise studies disagree with the rest, which the pooled one weights more. See the funnel plot before you report either.`;
}

export function pooledTable(result: Result): ReportTable | undefined {
  const { coefficients, heterogeneity: { prediction, common } = {}, level, conventions, logOf } = result;
  const isOneMean = coefficients.length === 1 && coefficients[0].term === INTERCEPT;
  if (!isOneMean || (!common && logOf === undefined)) return undefined;
  const { name, cell, cells, columns } = scaleOf(result);
  const newStudy = prediction && ["A new study", "", cell(prediction.lower), cell(prediction.upper), ""];
  return {
    id: logOf === undefined ? "pooled" : "ratios",
    title: `Pooled ${name}`,
    columns: [{ heading: "", fullName: "Estimate" }, ...columns],
    rows: [
      { cells: ["Pooled", ...cells(coefficients[0])] },
      ...(newStudy ? [{ cells: newStudy, help: STATISTIC_HELP.newStudy }] : []),
      ...(common ? [{ cells: ["Common effect", ...cells(common)], help: COMMON_HELP }] : []),
    ],
    notes: [
      disagreement(result) ?? [],
      `Standard errors: ${conventions.standardErrors}; ${levelText(level)} intervals.`,
    ].flat(),
  };
}

export function leaveOneOutTable(result: Result): ReportTable | undefined {
  const { leaveOneOut } = result;
  if (!leaveOneOut) return undefined;
  const { name, cells, columns } = scaleOf(result);
  const hasI2 = leaveOneOut.some(({ i2 }) => i2 !== undefined);
  return {
    id: "leave-one-out",
    title: `Pooled ${name}, leaving out each row`,
    columns: [{ heading: "Without" }, ...columns, ...(hasI2 ? [{ heading: "I²", help: STATISTIC_HELP.i2 }] : [])],
    rows: leaveOneOut.map((own) => ({
      dataRow: own.row,
      cells: [own.name, ...cells(own), ...(hasI2 ? [figure("share", own.i2)] : [])],
    })),
    notes: ["Each is the same model, fitted anew."],
  };
}

/** For the methods paragraph. */
export function studySentences(result: Result): string[] {
  const size = effectSizeIn(result.formula);
  const { estimate = null, lower = null, upper = null } = result.heterogeneity?.common ?? {};
  const { name, text } = scaleOf(result);
  const { egger } = result.diagnostics ?? {};
  const half = size?.from === "events and totals" ? ", with 0.5 added to each cell of a table that had a zero" : "";
  return [
    size ? `Each study's ${size.label} and its variance were computed from ${size.from}${half}.` : "",
    estimate === null
      ? ""
      : `The common-effect ${name === "effect" ? "estimate" : name} was ${text(estimate)} (${levelText(result.level)} CI ${text(lower)} to ${text(upper)}).`,
    egger ? `Egger's regression test gave t = ${rounded(egger.statistic, 3)} (${pInWords(egger.p)}).` : "",
  ];
}
