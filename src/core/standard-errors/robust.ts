// HC0 to HC4: each row's squared residual stands for its variance.
import type { Fit } from "../fit/fit";
import { indicesWhere } from "../numeric/vectors";
import { type UnitLeverage, type Sandwich, UNIT_LEVERAGE } from "./sandwich";

export function loneRows(fit: Fit, isUndefined: boolean): UnitLeverage | undefined {
  const regression = fit.regression();
  const leverages = regression.leverages();
  const rows = indicesWhere(leverages.length, (i) => leverages[i] > 1 - UNIT_LEVERAGE);
  if (rows.length === 0) return undefined;
  const { lines, phrase } = fit.design.layout.linesOf(rows);
  const directions = Array.from(rows, (row) => Float64Array.from(regression.basis(), (column) => column[row]));
  return { directions, what: "a row of leverage 1", where: phrase, lines, isUndefined };
}

/** What each squared residual is multiplied by. */
function inflation(fit: Fit, order: number): (row: number) => number {
  const { observations, df } = fit;
  if (order < 2) return () => (order === 1 ? observations / df : 1);
  const leverages = fit.regression().leverages();
  const average = (observations - df) / observations;
  return (row) => {
    const leverage = leverages[row];
    if (leverage > 1 - UNIT_LEVERAGE) return 0;
    return order === 4 ? (1 - leverage) ** -Math.min(4, leverage / average) : (1 - leverage) ** (1 - order);
  };
}

export function robust(fit: Fit, order: number): Sandwich {
  const { counts, residuals } = fit.regression();
  const inflated = inflation(fit, order);
  const roots = new Float64Array(residuals.length);
  for (let i = 0; i < roots.length; i++) if (counts?.[i] !== 0) roots[i] = Math.sqrt(inflated(i) / (counts?.[i] ?? 1));
  return {
    convention: `HC${order}`,
    scores(loading, errors) {
      const scores = new Float64Array(errors.length);
      for (let i = 0; i < scores.length; i++) scores[i] = loading[i] * errors[i] * roots[i];
      return scores;
    },
    lone: () => loneRows(fit, order >= 2),
  };
}
