// R for absorbed effects where fixest does not have the model: a dummy for each level, after the regressors.
import type { Analysis } from "../../core/analysis/analysis";
import { Printer } from "./expressions";
import type { Script } from "./script";
import { comment } from "./syntax";

/** Past this many dummies, R takes minutes. */
const SLOW_DUMMIES = 1500;

const columnsOf = (script: Script, columns: readonly string[]) =>
  columns.map((column) => `data$${script.nameOf(column, "formula")}`);

/** Each effect as the name of one column of `data`. */
export function effectColumns(script: Script): string[] {
  return script.inputs.absorbed.map(({ columns }) => {
    const names = columns.map((column) => script.nameOf(column, "formula"));
    if (names.length === 1) return names[0];
    return script.column("used", names.join("_"), `interaction(${columnsOf(script, columns).join(", ")}, drop = TRUE)`);
  });
}

/** `counts` is the column of frequency weights. `events` is a family's response, whose levels of zeros go too. */
export function singletonsCode(script: Script, counts?: string, events?: string): string[] {
  const { absorbed } = script.inputs;
  if (absorbed.length === 0 || script.design.rows.dropped.length === 0) return [];
  const levelsOf = (columns: readonly string[]) => `paste(${columnsOf(script, columns).join(", ")}, sep = "\\r")`;
  const { treatment } = script.design;
  if (treatment) {
    const isOff = `with(data, ${new Printer(script).print(script.frame.source(treatment.term, "formula"))} == 0)`;
    const tests = absorbed.map(({ columns }) => `ave(c(${isOff}), ${levelsOf(columns)}, FUN = any)`);
    return [
      comment("A level with no untreated row cannot be predicted."),
      `data <- data[${tests.join(" &\n  ")}, , drop = FALSE]`,
    ];
  }
  const sizes = counts ? `data$${counts}` : "rep(1, nrow(data))";
  const tests = absorbed.flatMap(({ columns }) => {
    const sums = (values: string) => `ave(${values}, ${levelsOf(columns)}, FUN = sum)`;
    return [`${sums(sizes)} == 1`, ...(events ? [`${sums(`with(data, ${events})`)} == 0`] : [])];
  });
  return [
    comment(
      `A row alone in its level is dropped, which may leave another alone.${events ? " So is a level of zeros." : ""}`,
    ),
    `while (any(alone <- ${tests.join(" |\n  ")})) data <- data[!alone, , drop = FALSE]`,
  ];
}

/** Adds the dummies to a formula whose regressors are the matrix `regressors`. `name` is their own matrix. */
export function dummiesCode(script: Script, regressors: string): { code: string[]; name: string } {
  const name = script.names.fresh("D");
  const factors = effectColumns(script).map((column) => `factor(${column})`);
  const { rank, note } = script.design.layout.absorbed()?.summary ?? { rank: 0 };
  const cautions = [
    "fixest does not have this model with these conventions, so each absorbed level gets a dummy.",
    rank > SLOW_DUMMIES && "So many take long, and may not fit in memory.",
    note && `${note} R counts them exactly, so its degrees of freedom and standard errors may differ a little.`,
  ];
  const code = [
    comment(cautions.filter(Boolean).join(" ")),
    `D <- model.matrix(~ ${factors.join(" + ")}, data)`,
    "dummies <- with(qr(D), pivot[seq_len(rank)])  # those that the others do not determine",
    `data$${name} <- D[, dummies, drop = FALSE]`,
    `reported <- seq_len(ncol(data$${regressors}))`,
  ];
  return { code, name };
}

export const padded = (restrictions: string) =>
  `cbind(${restrictions}, matrix(0, nrow(${restrictions}), length(dummies)))`;

/** Leaves the dummies out of what the standard errors' code has defined. */
export function reportedCode({ fit }: Analysis): string[] {
  if (!fit.absorber || fit.adoption) return [];
  return [
    comment("The dummies are not reported."),
    "estimate <- estimate[reported]",
    "covariance <- covariance[reported, reported, drop = FALSE]",
    "if (length(df) > 1) df <- df[reported]",
  ];
}
