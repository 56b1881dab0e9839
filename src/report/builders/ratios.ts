// A response that is a logarithm already, such as a log risk ratio, taken back to the ratio.
import type { Coefficient, Figure, Result } from "../../core/result";
import { capitalised, levelText } from "../../core/phrases";
import { type Cell, figure, type ReportTable } from "../table";
import { intervalColumns, P_VALUE, TERM } from "./columns";
import { STATISTIC_HELP } from "./fit";
import { INTERCEPT } from "./model-terms";

const ratio = (value: Figure, reason?: string) => figure("number", value === null ? null : Math.exp(value), { reason });

function cellsOf({ estimate, lower, upper, p, reason }: Coefficient): Cell[] {
  return [...[estimate, lower, upper].map((value) => ratio(value, reason)), figure("p", p, { reason })];
}

export function ratiosTable(result: Result): ReportTable | undefined {
  const { logOf, coefficients, heterogeneity, level, conventions } = result;
  if (logOf === undefined) return undefined;
  const name = capitalised(logOf);
  const columns = [
    { heading: "Ratio", help: "e to the power of the coefficient." },
    ...intervalColumns(level),
    P_VALUE,
  ];
  const errors = `Standard errors: ${conventions.standardErrors}; ${levelText(level)} intervals.`;
  if (coefficients.length === 1 && coefficients[0].term === INTERCEPT) {
    const { prediction } = heterogeneity ?? {};
    const newStudy = prediction && ["A new study", "", ratio(prediction.lower), ratio(prediction.upper), ""];
    return {
      id: "ratios",
      title: `Pooled ${logOf}`,
      columns: [{ heading: "", fullName: "Estimate" }, { ...columns[0], heading: name }, ...columns.slice(1)],
      rows: [
        { cells: ["Pooled", ...cellsOf(coefficients[0])] },
        ...(newStudy ? [{ cells: newStudy, help: STATISTIC_HELP.newStudy }] : []),
      ],
      notes: [errors],
    };
  }
  const reading = coefficients.some(({ term }) => term === INTERCEPT)
    ? `The intercept is the ${logOf} where every regressor is 0 or at its baseline. Each other term multiplies it by its ratio, per unit.`
    : `Each term multiplies the ${logOf} by its ratio, per unit.`;
  return {
    id: "ratios",
    title: `${name}: the coefficients as factors`,
    columns: [TERM, ...columns],
    rows: coefficients.map((coefficient) => ({ cells: [coefficient.term, ...cellsOf(coefficient)] })),
    notes: [reading, errors],
  };
}
