// A prediction needs each absorbed level's own estimate and its error, which only the model with dummies has.
import { Covariance } from "../covariance/covariance";
import { buildDesign, type Design } from "../design/design";
import type { Fit } from "../fit/fit";
import { deparse } from "../formula/expression";
import { describeFormula, writeFormula } from "../formula/writing";
import { LIMITS } from "../limits";
import { whole } from "../phrases";
import { AitkenError } from "../problems";
import type { Progress } from "../progress";

/** The model's own procedure and method. */
export type Refit = (design: Design, covariance: Covariance) => Fit;

/** The same fit with a dummy for each absorbed level. */
export function withDummies(fit: Fit, refit: Refit, progress: Progress): Fit {
  const { design, covariance, absorber } = fit;
  if (!absorber) return fit;
  if (absorber.rank + design.x.length > LIMITS.coefficients)
    throw new AitkenError(
      "too-large",
      `Predictions need an estimate for each of the ${whole(absorber.rank)} absorbed levels, and the limit is ${whole(LIMITS.coefficients)} coefficients. Use a random intercept in place of the largest effect, or do not predict.`,
      { field: "predict" },
    );
  const { model, inputs, layout } = design;
  const { table } = layout.frame;
  const factorOf = (name: string) => `factor(${deparse({ kind: "name", name, span: [0, 0] })})`;
  const dummies = inputs.absorbed.map(({ columns }) => columns.map(factorOf).join(":"));
  const described = describeFormula(model.formula, table.names);
  const terms = [...described.terms.map(({ label }) => label), ...dummies];
  const formula = writeFormula({ ...described, intercept: true, terms, absorbed: [] });
  // The rows and the levels must stay those of the absorbed effects.
  const effects = inputs.absorbed.map(
    ({ label }) => ({ column: label, field: "formula", as: "category", dropsSingletons: true }) as const,
  );
  const keep = [...(model.read?.keep ?? []), ...inputs.absorbed.flatMap(({ columns }) => columns)];
  const read = { ...model.read, keep };
  const long = buildDesign(table, { ...model, formula, read }, [...inputs.needed, ...effects], progress);
  const isScaleKnown = covariance.isScaleKnown && !covariance.scale;
  return refit(long, Covariance.withRandomTerms(covariance.errors, long, covariance.files, isScaleKnown));
}
