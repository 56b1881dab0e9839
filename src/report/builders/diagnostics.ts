import type { DiagnosticName, Result } from "../../core/result";
import { sentence } from "../layout";
import { figure, type ReportTable } from "../table";
import { LINE, P_VALUE, TERM } from "./columns";

const DIAGNOSTICS: Record<DiagnosticName, { name: string; looksFor: string; help: string }> = {
  dispersion: {
    name: "Dispersion",
    looksFor: "more spread than the family's",
    help: "Pearson's χ². It is about its degrees of freedom if the rows vary as the family says.",
  },
  egger: {
    name: "Egger",
    looksFor: "small studies that differ",
    help: "Whether the effects rise or fall with their standard errors, as they do when small studies are published for their results.",
  },
  durbinWatson: {
    name: "Durbin-Watson",
    looksFor: "autocorrelation",
    help: "Near 2 when successive residuals are unrelated, and towards 0 when each resembles the last.",
  },
  breuschGodfrey: {
    name: "Breusch-Godfrey",
    looksFor: "autocorrelation",
    help: "Whether the previous residual predicts this one. Valid with a lagged response too.",
  },
  ljungBox: {
    name: "Ljung-Box",
    looksFor: "autocorrelation",
    help: "Whether the residuals are correlated at any of the first few lags.",
  },
  wooldridge: {
    name: "Wooldridge",
    looksFor: "autocorrelation",
    help: "Whether a group's errors are related from one time to the next, beyond its absorbed level.",
  },
  breuschPagan: {
    name: "Breusch-Pagan",
    looksFor: "unequal variance",
    help: "Whether the residuals' spread rises or falls with the regressors.",
  },
  white: {
    name: "White",
    looksFor: "unequal variance",
    help: "Whether the residuals' spread depends on the regressors, their squares or their products.",
  },
  spread: {
    name: "Spread",
    looksFor: "unequal variance",
    help: "Whether the residuals' spread rises or falls with the fitted values.",
  },
  normality: {
    name: "Normality",
    looksFor: "skew or heavy tails",
    help: "Whether the residuals are skewed, or have more outliers than normal errors would.",
  },
  outlyingGroup: {
    name: "Outlying group",
    looksFor: "a group unlike the rest",
    help: "Whether the most extreme group lies farther from the others than chance allows.",
  },
  lackOfFit: {
    name: "Lack of fit",
    looksFor: "a wrong formula",
    help: "Whether the fit misses by more than rows with the same regressors differ among themselves.",
  },
  hausman: {
    name: "Hausman",
    looksFor: "group levels tied to regressors",
    help: "Random against fixed effects: whether the regressors have other slopes between the groups than within them.",
  },
  weakInstruments: {
    name: "Weak instruments",
    looksFor: "some relevance; only F tells the strength",
    help: "How well the instruments predict the endogenous term. With F under about 10, do not trust the fit.",
  },
  wuHausman: {
    name: "Wu-Hausman",
    looksFor: "endogeneity",
    help: "Whether OLS and two-stage least squares differ by more than chance. If not, OLS may do.",
  },
  sargan: {
    name: "Sargan",
    looksFor: "invalid instruments",
    help: "Whether the instruments disagree with each other, as they would if one were correlated with the error.",
  },
  hansen: {
    name: "Hansen's J",
    looksFor: "invalid instruments",
    help: "Sargan's test, allowing for all that the chosen standard errors do.",
  },
};

const NAMES = Object.keys(DIAGNOSTICS) as DiagnosticName[];

const NEED_ORDER: readonly DiagnosticName[] = ["durbinWatson", "breuschGodfrey", "ljungBox", "breuschPagan", "white"];

export function diagnosticsTable({ diagnostics, diagnosticsLeftOut = {}, family }: Result): ReportTable | undefined {
  if (!diagnostics || Object.keys({ ...diagnostics, ...diagnosticsLeftOut }).length === 0) return undefined;
  const hasNoOrder = !family && ("normality" in diagnostics || "normality" in diagnosticsLeftOut);
  const tests = NAMES.filter((id) => !(hasNoOrder && NEED_ORDER.includes(id))).map((id) => ({
    ...DIAGNOSTICS[id],
    test: diagnostics[id],
    reason: diagnosticsLeftOut[id],
  }));
  const conventions = tests.flatMap(({ name, test }) => (test ? [`${name}: ${sentence(test.convention)}`] : []));
  const hasSecondDegrees = tests.some(({ test }) => test?.df2 !== undefined);
  return {
    id: "diagnostics",
    title: "Residual tests",
    columns: [
      { heading: "Test" },
      { heading: "Small p means" },
      { heading: "Statistic", help: "The test's own statistic; its name explains it." },
      { heading: "df", help: "The test's degrees of freedom." },
      ...(hasSecondDegrees ? [{ heading: "df2", help: "An F test's second degrees of freedom." }] : []),
      { ...P_VALUE, help: "The chance of a statistic at least this extreme if the model were right." },
    ],
    rows: tests
      .filter(({ test, reason }) => test ?? reason)
      .map(({ name, looksFor, help, test, reason }) => ({
        help,
        cells: [
          name,
          looksFor,
          figure("number", test?.statistic ?? null, { reason }),
          figure("df", test?.df1),
          ...(hasSecondDegrees ? [figure("df", test?.df2)] : []),
          figure("p", test?.p ?? null, { reason }),
        ],
      })),
    notes: [
      hasNoOrder
        ? "This error model gives the whitened rows no order, so autocorrelation is not tested: for that, add a serial correlation and compare the fits. Spread and normality are of each residual less what the other rows predict for it."
        : "The tests are of the whitened residuals, so they show what the error model has not accounted for.",
      ...(conventions.length > 0 ? [conventions.join(" ")] : []),
    ],
  };
}

export function inflationTable({ influence }: Result): ReportTable | undefined {
  if (!influence || influence.varianceInflation.length < 2) return undefined;
  const help = "How many times larger the coefficient's variance is for its term's likeness to the others.";
  return {
    id: "inflation",
    title: "Variance inflation",
    columns: [TERM, { heading: "VIF", help: `${help} Above about 10, the terms are hard to tell apart.` }],
    rows: influence.varianceInflation.map(({ term, factor }) => ({ cells: [term, figure("statistic", factor)] })),
    notes: [],
  };
}

export function influenceTable({ influence }: Result): ReportTable | undefined {
  if (!influence?.rows.length) return undefined;
  const reason = "a coefficient rests on this row alone, or the fit is perfect";
  return {
    id: "influence",
    title: "Most influential rows",
    columns: [
      LINE,
      { heading: "Leverage", help: "How unusual the row's regressors are, from 0 to 1: its pull on its own fit." },
      { heading: "Cook's D", help: "How far the coefficients would move without this row. Near 1 is a lot." },
    ],
    rows: influence.rows.map(({ line, row, leverage, cooksDistance }) => ({
      dataRow: row,
      cells: [figure("line", line), figure("number", leverage), figure("number", cooksDistance, { reason })],
    })),
    notes: [],
  };
}
