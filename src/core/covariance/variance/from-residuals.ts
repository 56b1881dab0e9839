// Feasible weights: a function of the residuals is regressed on some columns, and its fitted values give the spread.
import type { Layout } from "../../design/layout";
import { FITTED } from "../../model/model";
import { regress, rFactorOf } from "../../numeric/qr";
import { combination, indicesWhere, moments } from "../../numeric/vectors";
import { AitkenError, type Remedy } from "../../problems";
import type { VarianceStructure } from "../structure";
import { covariateName, covariateOf, indicatorsOf, sourcesOf } from "./covariate";

interface Recipe {
  readonly type: string;
  readonly label: string;
  readonly help: string;
  /** What is regressed, for people and as a function. */
  readonly symbol: string;
  readonly size: (residual: number) => number;
  readonly logDeviation: (fittedSize: number) => number;
  /** In R: the size of the `residual`s, and the standard deviation that a fitted size gives. */
  readonly inR: readonly [size: string, deviation: (fittedSize: string) => string];
}

function refuse(layout: Layout, rows: Int32Array, fault: (where: string) => string, remedies: Remedy[]): void {
  if (rows.length === 0) return;
  const { lines, phrase } = layout.linesOf(rows);
  throw new AitkenError("bad-weights", fault(phrase), { field: "variance", lines, remedies });
}

function fromResiduals({ symbol, size, logDeviation, inR, ...description }: Recipe): VarianceStructure {
  return {
    ...description,
    fields: [
      {
        name: "on",
        kind: "number-columns",
        label: "Regressed on",
        help: `The columns that ${symbol} is regressed on, with an intercept.`,
        initial: [FITTED],
      },
    ],
    needs: [],
    uses: [],
    feasible: true,
    name: (spec) => `weights from ${symbol} on ${covariateName(spec)}`,
    prepare(spec, layout, soFar) {
      const use = (type: string) => [
        { label: `Use ${type.replace(/-/g, " ")}`, patch: { variance: { type, on: spec.on } } },
      ];
      const residuals = soFar.residuals();
      if (!Number.isFinite(size(0))) {
        const { spread } = moments(residuals);
        const exact = indicesWhere(layout.count, (i) => Math.abs(residuals[i]) <= 1e-10 * spread);
        refuse(
          layout,
          exact,
          (where) => `The residual is 0 on ${where}, so ${symbol} is not defined. Use absolute residuals instead.`,
          use("abs-residuals"),
        );
      }
      const covariates = sourcesOf(spec).flatMap((source) =>
        layout.frame.isCategory(source) ? indicatorsOf(source, layout) : [covariateOf(source, layout, soFar)],
      );
      const columns = [new Float64Array(layout.count).fill(1), ...covariates];
      const weighted = [...columns, residuals.map(size)].map((column) =>
        column.map((value, i) => (layout.isObserved(i) ? value * Math.sqrt(soFar.counts?.[i] ?? 1) : 0)),
      );
      const { kept, coefficients } = regress(rFactorOf(weighted));
      const logs = combination(
        kept.map((j) => columns[j]),
        coefficients,
      ).map(logDeviation);
      refuse(
        layout,
        indicesWhere(layout.count, (i) => !Number.isFinite(logs[i]) && layout.isObserved(i)),
        (where) =>
          `The regression of ${symbol} on ${covariateName(spec)} gives a spread that is not positive on ${where}. Use log-squared residuals, whose weights are always positive.`,
        use("log-squared-residuals"),
      );
      return { parameters: [], logDeviations: () => logs.slice() };
    },
    inR(spec, r) {
      const covariates = sourcesOf(spec).map(
        (source) => `data$${r.layout.frame.isCategory(source) ? r.factor(source) : r.number(source)}`,
      );
      const regression = `fitted(lm(${inR[0]} ~ ${covariates.join(" + ")}))`;
      return { nlme: { lacking: "weights from residuals" }, definition: inR[1](regression) };
    },
  };
}

export const absResiduals = fromResiduals({
  type: "abs-residuals",
  label: "From absolute residuals",
  help: "The textbook's two steps: the size of the OLS residuals, regressed on some columns, gives each row's standard deviation.",
  symbol: "|r|",
  size: Math.abs,
  logDeviation: Math.log,
  inR: ["abs(residual)", (deviation) => deviation],
});

export const squaredResiduals = fromResiduals({
  type: "squared-residuals",
  label: "From squared residuals",
  help: "The squared OLS residuals, regressed on some columns, give each row's variance.",
  symbol: "r²",
  size: (residual) => residual ** 2,
  logDeviation: (variance) => Math.log(variance) / 2,
  inR: ["residual^2", (variance) => `sqrt(${variance})`],
});

export const logSquaredResiduals = fromResiduals({
  type: "log-squared-residuals",
  label: "From log-squared residuals",
  help: "The logs of the squared OLS residuals, regressed on some columns, give variances that are always positive.",
  symbol: "log r²",
  size: (residual) => Math.log(residual ** 2),
  logDeviation: (logVariance) => logVariance / 2,
  inR: ["log(residual^2)", (logVariance) => `exp(${logVariance} / 2)`],
});
