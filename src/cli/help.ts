import { CATALOGUE } from "../core/catalogue";
import type { Description } from "../core/model/description";
import { methodsIn } from "../core/plan/plan";
import { wrapped } from "../report/formats/text";
import { TABLE_IDS } from "../report/tables";
import { ALL_FLAGS } from "./flags";
import { pattern } from "./structures";

const HELP_COLUMN = 28;

const USAGE = `Aitken: generalized least squares for CSV files.

  aitken fit MODEL|DATA [flags]     fit a model; flags override a *.gls.json file
  aitken check MODEL|DATA [flags]   rank the error models that the columns allow

  aitken fit sales.csv -f 'sales ~ price' --time month --correlation ar1 --compare ols
  aitken check trial.csv -f 'score ~ arm * visit' --time visit --group subject
  aitken fit trial.gls.json --table coefficients --format latex`;

const STRUCTURES = `A STRUCTURE is a type, a colon and its fields. Fields in order need no names (arma:2,1), and
NAME=NUMBER fixes a parameter (ar1:rho=0.5). A variance function is on the fitted values unless told.
A RIVAL is ols, or any of a STRUCTURE, a method, a standard error (hac:4, cr2:firm) and
weights:COLUMN[,KIND], with spaces between.`;

function entry(name: string, help: string): string {
  const start = `  ${name}  `;
  if (start.length <= HELP_COLUMN) return wrapped(help, start.padEnd(HELP_COLUMN));
  return `${start.trimEnd()}\n${wrapped(help, " ".repeat(HELP_COLUMN))}`;
}

function flagEntry({ name, short, value, repeats, help }: (typeof ALL_FLAGS)[number]): string {
  return entry(`${short ? `-${short}, ` : ""}--${name}${value ? ` ${value}` : ""}${repeats ? " …" : ""}`, help);
}

function structureEntry(description: Description): string {
  const needs = description.needs.map((field) => `--${field}`).join(" and ");
  return entry(pattern(description), `${description.help}${needs ? ` Needs ${needs}.` : ""}`);
}

export function helpText(): string {
  const { variances, correlations, standardErrors } = CATALOGUE;
  const blocks = [
    [USAGE],
    ...[...new Set(ALL_FLAGS.map(({ group }) => group))].map((title) => [
      title,
      ...ALL_FLAGS.filter(({ group }) => group === title).map(flagEntry),
    ]),
    [STRUCTURES],
    ["Variance functions", ...variances.map(structureEntry)],
    ["Correlation structures", ...correlations.map(structureEntry)],
    ["Methods", ...methodsIn(CATALOGUE).map(({ value, help }) => entry(value, help ?? ""))],
    ["Standard errors", ...standardErrors.map(structureEntry)],
    [
      "Tables",
      entry("of fit", TABLE_IDS.join(", ")),
      entry("of check", "ranking, ratios; with --quick: ols, coefficients"),
    ],
    ["A flag marked … may be repeated. Exit codes: 0 done, 1 the model cannot be fitted, 2 wrong usage."],
  ];
  return `${blocks.map((block) => block.join("\n")).join("\n\n")}\n`;
}
