// The regression table, as a journal sets it: a model in each column, and each estimate over its standard error.
import { columnOfFactor } from "../../core/formula/literals";
import { inPanelWords } from "../../core/model/controls";
import { type RegressionTableStyle, starLevels } from "../../core/model/model";
import { listed, whole } from "../../core/phrases";
import type { Figure, ModelTest, Result } from "../../core/result";
import { type Cell, figure, type ReportRow, type ReportTable } from "../table";
import { FIRST_STAGE_HELP } from "./causes";
import { AIC, BIC, LOG_LIKELIHOOD, P_VALUE, TERM } from "./columns";
import { isWhitened, parameterCell, STATISTIC_HELP } from "./fit";
import { INTERCEPT, labelFor, type ShownModel, shownModels, type TermRow, termRows } from "./model-terms";

/** A structure with more parameters than this, such as an unstructured one, has them in its own fit's tables. */
const MOST_PARAMETERS = 4;
const WITHIN_HELP = "The share that the regressors explain of what the absorbed effects leave.";
const RATIO_HELP = "Twice the gain in log-likelihood over a simpler model that is a special case, both fitted by ML.";

/** The rows that `hide` can name besides terms and error parameters. */
export const OPTIONAL_ROWS = [
  "Groups",
  "Clusters",
  "Events",
  "R²",
  "Adjusted R²",
  "First-stage F",
  "Within R²",
  "σ",
  "Log-likelihood",
  "AIC",
  "BIC",
  "LR test",
];

const numberOf = (index: number) => `(${index + 1})`;
const distinct = (texts: readonly string[]) => [...new Set(texts)];

function marksOf(style: RegressionTableStyle) {
  return starLevels(style).map((below, index) => ({ below, symbol: "*".repeat(index + 1), meaning: `p < ${below}` }));
}

/** Each text once, with the numbers of the models that have it; none where all do. */
function sharedOut(models: readonly ShownModel[], textsOf: (model: ShownModel) => readonly string[]) {
  return distinct(models.flatMap(textsOf)).map((text) => {
    const numbers = models.flatMap((model, index) => (textsOf(model).includes(text) ? [numberOf(index)] : []));
    return { text, numbers: numbers.length < models.length ? listed(numbers, numbers.length) : undefined };
  });
}

/** A level's coefficient as a reader would write it: "law: yes" for lawyes, and "week: 4" for factor(week)4. */
function inPlainWords({ name, term }: TermRow, style: RegressionTableStyle): string {
  const level = name.startsWith(term) && !term.includes(":") ? name.slice(term.length) : "";
  const column = columnOfFactor(term) ?? term;
  return level === "" || column.includes("(") ? name : `${labelFor(column, style)}: ${level}`;
}

function estimateRows(row: TermRow, style: RegressionTableStyle): ReportRow[] {
  const marks = marksOf(style);
  const markFor = (p: Figure) => (p === null ? undefined : marks.findLast(({ below }) => p < below));
  const { name, coefficients } = row;
  const given = labelFor(name, style);
  const label = given === name ? inPlainWords(row, style) : given;
  const estimates = coefficients.map((entry) =>
    entry
      ? figure("tabled", entry.estimate, { reason: entry.reason, uncertainty: entry.se, mark: markFor(entry.p) })
      : "",
  );
  const errors = coefficients.map((entry) =>
    figure("tabled", entry?.se, { reason: entry?.reason, uncertainty: entry?.se, inParentheses: true }),
  );
  return [{ cells: [label, ...estimates] }, { fullName: `SE of ${label}`, cells: ["", ...errors] }];
}

/** What is in a model without a row of estimates. Hidden terms of one label, such as "Controls", share a row. */
function markerRows(
  models: readonly ShownModel[],
  terms: readonly TermRow[],
  style: RegressionTableStyle,
): ReportRow[] {
  const hidden = terms.flatMap(({ hiddenAs, coefficients }) =>
    hiddenAs === undefined || hiddenAs === INTERCEPT
      ? []
      : [{ hiddenAs, label: labelFor(hiddenAs, style), coefficients }],
  );
  const hiddenRows = distinct(hidden.map(({ label }) => label)).map((label) => {
    const countIn = (rows: typeof hidden) => distinct(rows.map(({ hiddenAs }) => hiddenAs)).length;
    const all = hidden.filter((row) => row.label === label);
    const counts = models.map((_, column) => countIn(all.filter(({ coefficients }) => coefficients[column])));
    return [label, ...counts.map((count) => (count === 0 ? "No" : count < countIn(all) ? "Some" : "Yes"))];
  });
  const effectsOf = ({ absorbed, random }: ShownModel) => [
    ...absorbed.map((group) => `Fixed effects: ${labelFor(group, style)}`),
    ...random.map(({ group, effect }) => {
      const what = effect === INTERCEPT ? "intercept" : labelFor(effect, style);
      return `Random ${what}: ${labelFor(group, style)}`;
    }),
  ];
  const effectRows = distinct(models.flatMap(effectsOf))
    .sort((a, b) => +a.startsWith("Random") - +b.startsWith("Random"))
    .map((name) => [name, ...models.map((model) => (effectsOf(model).includes(name) ? "Yes" : "No"))]);
  return [...hiddenRows, ...effectRows].map((cells) => ({ section: "", cells }));
}

function shownParameters({ result: { errorParameters } }: ShownModel) {
  return errorParameters.filter(
    ({ of }) =>
      of !== "scale" &&
      (of === "random" || errorParameters.filter((other) => other.of === of).length <= MOST_PARAMETERS),
  );
}

function statisticRows(models: readonly ShownModel[], style: RegressionTableStyle): ReportRow[] {
  const row = (name: string, help: string | undefined, cellOf: (model: ShownModel) => Cell, kind = ""): ReportRow[] => {
    const cells = models.map(cellOf);
    const hasAny = cells.some((cell) => (typeof cell === "string" ? cell !== "" : cell.value !== null));
    return hasAny && !style.hide?.includes(name)
      ? [{ section: "", help, cells: [labelFor(name, style) + kind, ...cells] }]
      : [];
  };
  const likelihoodRows = (name: string, help: string | undefined, field: "logLik" | "aic" | "bic") => [
    row(name, help, (model) => (model.isRestricted ? "" : figure("statistic", model[field]))),
    row(name, help, (model) => (model.isRestricted ? figure("statistic", model[field]) : ""), " (REML)"),
  ];
  const rSquaredRows = (name: string, field: "rSquared" | "adjustedRSquared") =>
    ["", " (Buse's)"].map((whose) =>
      row(
        name,
        STATISTIC_HELP[field],
        ({ result }) => {
          const isShown =
            !result.family && result.marginalRSquared === undefined && isWhitened(result) === (whose !== "");
          return isShown ? figure("tabled", result[field]) : "";
        },
        whose,
      ),
    );
  const tabled = (value: Figure | undefined) => figure("tabled", value, { uncertainty: value });
  const endogenous = distinct(models.flatMap(({ result }) => result.firstStage?.map(({ term }) => term) ?? []));
  const parameters = distinct(models.flatMap((model) => shownParameters(model).map(({ name }) => name)));
  return [
    row("n", STATISTIC_HELP.rows, ({ result }) => figure("count", result.rows.used)),
    row("Groups", STATISTIC_HELP.groups, ({ groups }) => figure("count", groups)),
    row("Clusters", STATISTIC_HELP.clusters, ({ result }) => figure("count", result.rows.clusters)),
    row("Events", STATISTIC_HELP.events, ({ result }) =>
      figure("count", result.family?.trials && result.family.events),
    ),
    ...rSquaredRows("R²", "rSquared"),
    ...rSquaredRows("Adjusted R²", "adjustedRSquared"),
    row(
      "R²",
      STATISTIC_HELP.marginalRSquared,
      ({ result }) => figure("tabled", result.marginalRSquared),
      " (marginal)",
    ),
    row(
      "R²",
      STATISTIC_HELP.conditionalRSquared,
      ({ result }) => figure("tabled", result.conditionalRSquared),
      " (conditional)",
    ),
    ...endogenous.map((name) =>
      row(
        "First-stage F",
        FIRST_STAGE_HELP,
        ({ result }) => figure("statistic", result.firstStage?.find(({ term }) => term === name)?.f),
        endogenous.length > 1 ? `: ${labelFor(name, style)}` : "",
      ),
    ),
    row("Within R²", WITHIN_HELP, ({ result }) => figure("tabled", result.withinRSquared)),
    row("σ", STATISTIC_HELP.sigma, ({ result }) => (result.family ? "" : tabled(result.sigma))),
    ...parameters.map((name) =>
      row(name, STATISTIC_HELP.parameter, (model) => {
        const parameter = shownParameters(model).find((candidate) => candidate.name === name);
        const cell = parameter ? parameterCell(parameter) : "";
        return typeof cell === "string"
          ? cell
          : { ...cell, kind: "tabled", uncertainty: cell.uncertainty ?? cell.value };
      }),
    ),
    ...likelihoodRows("Log-likelihood", LOG_LIKELIHOOD.help, "logLik"),
    ...likelihoodRows("AIC", AIC.help, "aic"),
    ...likelihoodRows("BIC", BIC.help, "bic"),
    row("Standard errors", undefined, ({ standardErrors }) => standardErrors),
  ].flat();
}

/** Each model's test against the nearest of those that it nests. */
function nearestTests(models: readonly ShownModel[], tests: readonly ModelTest[]): (ModelTest | undefined)[] {
  return models.map(({ name }) => tests.filter(({ b }) => b === name).sort((one, other) => one.df - other.df)[0]);
}

function testRows(models: readonly ShownModel[], tests: readonly (ModelTest | undefined)[]): ReportRow[] {
  const row = (name: string, help: string | undefined, cellOf: (test: ModelTest) => Cell) => ({
    section: "",
    help,
    cells: [name, ...tests.map((test) => (test ? cellOf(test) : ""))],
  });
  if (!tests.some(Boolean)) return [];
  return [
    row("LR test against", RATIO_HELP, ({ a }) => numberOf(models.findIndex(({ name }) => name === a))),
    row("χ²", RATIO_HELP, ({ chiSquare, reason }) => figure("statistic", chiSquare, { reason })),
    row("df", undefined, ({ df }) => figure("df", df)),
    row("p", P_VALUE.help, ({ p, reason }) => figure("tabled-p", p, { reason })),
  ];
}

function howFitted({ result: { conventions, filter, family }, standardErrors }: ShownModel): string[] {
  const scale = family ? [`coefficients on the ${family.scale} scale ${family.holds}`] : [];
  const settings = [...conventions.settings.filter((setting) => setting !== standardErrors), ...scale];
  return [
    [conventions.method, conventions.errors, ...settings, ...(filter ? [`rows where ${filter}`] : [])].join(", "),
  ];
}

function rowsNote(models: readonly ShownModel[]): string {
  const counts = models.map(({ result }, index) => `${numberOf(index)} ${whole(result.rows.used)}`);
  return `The models do not use the same rows, so their estimates can differ for that reason alone: ${listed(counts, counts.length)}.`;
}

function warningsOf(result: Result, models: readonly ShownModel[]): string[] {
  const own = sharedOut(models, (model) => model.result.warnings.map(({ message }) => inPanelWords(message)));
  return [
    ...own.map(({ text, numbers }) => `Warning${numbers ? ` for ${numbers}` : ""}: ${text}`),
    ...(result.models ?? []).flatMap((model) =>
      "error" in model ? [`Warning: "${model.name}" could not be fitted. ${inPanelWords(model.error.message)}`] : [],
    ),
  ];
}

export function modelsTable(result: Result): ReportTable | undefined {
  if (!result.sideBySide) return undefined;
  const { style, haveSameRows, notes } = result.sideBySide;
  const models = shownModels(result);
  const terms = termRows(models, style);
  const tests = style.hide?.includes("LR test")
    ? []
    : nearestTests(
        models,
        (result.modelTests ?? []).filter(({ isDistrusted }) => !isDistrusted),
      );
  const legend = marksOf(style).map(({ symbol, meaning }) => `${symbol} ${meaning}`);
  const blocks = [markerRows(models, terms, style), statisticRows(models, style), testRows(models, tests)];
  const showsLikelihoods = ["Log-likelihood", "AIC", "BIC"].some((name) => !style.hide?.includes(name));
  return {
    id: "models",
    title: "Regression table",
    columns: [
      { ...TERM, heading: "", fullName: TERM.heading },
      ...models.map(({ name, response, result: { formula } }, index) => ({
        heading: numberOf(index),
        subheadings: [name, labelFor(response, style)],
        help: formula,
        isCentred: true,
      })),
    ],
    rows: [
      ...terms.flatMap((row) => (row.hiddenAs === undefined ? estimateRows(row, style) : [])),
      ...blocks.flatMap((rows) => rows.map((row, index) => ({ ...row, startsSection: index === 0 }))),
    ],
    notes: [
      `Standard errors in parentheses.${legend.length > 0 ? ` ${legend.join(", ")}.` : ""}`,
      ...sharedOut(models, howFitted).map(({ text, numbers }) => `${numbers ?? "All models:"} ${text}.`),
      ...(haveSameRows ? [] : [rowsNote(models)]),
      ...(showsLikelihoods ? notes : []),
      ...(tests.some(Boolean) ? ["Likelihood-ratio (LR) tests compare fits by ML."] : []),
      ...sharedOut(models, (model) => tests[models.indexOf(model)]?.note?.split("; ") ?? []).map(
        ({ text, numbers }) => `LR test of ${numbers}: ${text}.`,
      ),
    ],
    warnings: warningsOf(result, models),
  };
}

export function modelTestsTable({ modelTests = [] }: Result): ReportTable | undefined {
  if (modelTests.length === 0) return undefined;
  return {
    id: "model-tests",
    title: "Tests of nested models",
    columns: [
      { heading: "Model" },
      { heading: "Against" },
      { heading: "χ²", help: RATIO_HELP },
      { heading: "df" },
      P_VALUE,
    ],
    rows: modelTests.map(({ a, b, chiSquare, df, p, reason }) => ({
      cells: [b, a, figure("statistic", chiSquare, { reason }), figure("df", df), figure("p", p, { reason })],
    })),
    notes: [
      "Likelihood ratios of fits by ML. With few rows or groups, their p for a regressor is too small: prefer the tests of terms.",
      ...modelTests.flatMap(({ a, b, note }) => (note ? [`${b} against ${a}: ${note}.`] : [])),
    ],
  };
}
