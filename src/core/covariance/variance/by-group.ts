import { byLevel } from "../../functions/values";
import { counted, quoted } from "../../phrases";
import { AitkenError } from "../../problems";
import { startInR } from "../in-r";
import { type Parameter, plainParameterisation, positiveScale, startingAt } from "../parameter";
import type { VarianceStructure } from "../structure";
import { varianceLevels } from "./covariate";

function ratio(level: string, first: string): Parameter {
  const boundary = (exact: string) => ({
    meaning: `the rows of ${quoted(exact)} are fitted exactly, so they have no spread to measure. Merge that level with another, or leave it out with a filter`,
    isArbitrary: true,
    isDegenerate: true,
  });
  return { name: `sd[${level}]`, ...positiveScale(1e-7, 1e7, [0]), boundaries: [boundary(level), boundary(first)] };
}

export const byGroup: VarianceStructure = {
  type: "by-group",
  label: "One per category",
  help: "Each level of a category, such as a treatment, a laboratory or a visit, has a spread of its own.",
  fields: [
    { name: "on", kind: "category-column", label: "One for each", help: "The column whose levels differ in spread." },
  ],
  needs: [],
  uses: [],
  holdsEqualVariances: true,
  isByLevel: true,
  name: ({ on }) => `SD by ${String(on)}`,
  prepare(spec, layout, soFar) {
    const column = String(spec.on);
    const { names, codes } = varianceLevels(column, layout);
    const observations = soFar.counts?.reduce((sum, count) => sum + (count || 0)) ?? layout.count;
    if (!spec.fixed && observations < 2 * names.length)
      throw new AitkenError(
        "too-few-rows",
        `${quoted(column)} has ${counted(names.length, "level")} in ${counted(observations, "row")}, and a variance needs several rows to be measured. Choose a column with fewer levels, or robust standard errors.`,
        { field: "variance", column },
      );
    const sumByLevel = (values: Float64Array) =>
      values.reduce((sums, value, i) => ((sums[codes[i]] += value), sums), new Float64Array(names.length));
    const counts = sumByLevel(new Float64Array(layout.count).fill(1));
    const parameters = names
      .slice(1)
      .map((level, k) => ({ ...ratio(level, names[0]), observations: Math.min(counts[0], counts[k + 1]) }));
    return {
      parameters,
      byLevel: { column, names, ratios: (values) => [1, ...values] },
      parameterisation(held, residuals) {
        const squares = sumByLevel(residuals().map((residual) => residual ** 2));
        // A level's start leans a little on the others', in case its own residuals are all zero.
        const pooled = squares.reduce((sum, square) => sum + square) / layout.count;
        const spreads = squares.map((square, level) => Math.sqrt(square / counts[level] + 1e-4 * pooled));
        return startingAt(
          plainParameterisation(parameters, held),
          spreads.slice(1).map((spread) => spread / spreads[0] || 1),
        );
      },
      logDeviations: (values) => byLevel({ names, codes }, (_, code) => (code === 0 ? 0 : Math.log(values[code - 1]))),
      gradient: (values, slopes) =>
        sumByLevel(slopes)
          .slice(1)
          .map((slope, index) => slope / values[index]),
    };
  },
  inR({ on }, r) {
    const level = r.factor(String(on));
    const ratios = `setNames(c(${r.values.join(", ")}), levels(data$${level})[-1])`;
    return {
      nlme:
        r.values.length > 0
          ? { make: "varIdent", args: [startInR(r, ratios), `form = ~ 1 | ${level}`], strata: level }
          : { lacking: "variance function of one level" },
      definition: `c(1, p)[data$${level}]`,
    };
  },
};
