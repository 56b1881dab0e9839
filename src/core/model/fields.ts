// Every field of a model, once: its label, its flags, the columns that it names, and whether it is a question.
import type { ModelField } from "./field";
import {
  ANOVA_TYPES,
  KNOWN_VARIANCE_KINDS,
  type Model,
  type ReadOptions,
  STACKED_PERIODS,
  WEIGHT_KINDS,
} from "./model";

const OF_THE_MODEL = {
  formula: {
    label: "Formula",
    names: "expression",
    flags: { formula: { value: "TEXT", short: "f", help: "in R's notation: 'y ~ x1 + log(x2)'" } },
  },
  family: {
    label: "Family",
    flags: { family: { value: "NAME", help: "gaussian, binomial, poisson or negative-binomial" } },
  },
  link: { flags: { link: { value: "NAME", help: "for binomial: logit, the default, or probit" } } },
  filter: {
    label: "Filter",
    names: "expression",
    flags: { filter: { value: "TEXT", help: `keep the rows where it holds: 'year >= 1950 & region == "West"'` } },
  },
  baselines: {
    label: "Baseline",
    names: "keys",
    flags: { baseline: { form: "pairs", help: "the level that the others are compared with" } },
  },
  levels: {
    label: "Order",
    names: "keys",
    flags: { levels: { form: "pairs of lists", help: "the order of a category's levels" } },
  },
  time: {
    label: "Time",
    names: "column",
    flags: {
      time: { form: "one or list", help: "orders the rows and counts lags; or year,month,day,hour; or '(file order)'" },
    },
  },
  spacing: {
    flags: { spacing: { choices: ["consecutive"], help: "count the distinct times as 1, 2, 3 (trading days)" } },
  },
  group: { label: "Group", names: "column", flags: { group: { value: "COLUMN", help: "subjects, firms or sites" } } },
  coordinates: {
    label: "Coordinates",
    names: "column",
    flags: { coordinates: { form: "list", help: "for a spatial correlation" } },
  },
  label: {
    label: "Row names",
    names: "column",
    flags: { label: { value: "COLUMN", help: "row names, for a tree or a matrix" } },
  },
  instruments: {
    label: "Instruments",
    names: "column",
    flags: {
      instrument: { member: "using", form: "terms", help: "two-stage least squares: an instrument" },
      endogenous: { member: "endogenous", form: "terms", help: "and a term that it instruments" },
    },
  },
  data: { flags: { data: { value: "FILE", help: "other data for a model file" } } },
  version: {},
} as const;

const OF_THE_ERRORS = {
  weights: {
    label: "Weights",
    names: { column: "column" },
    flags: {
      weights: { member: "column", value: "COLUMN", help: "known weights: a column, or an expression such as 1/x^2" },
      "weights-as": { member: "as", choices: WEIGHT_KINDS, help: "by default by the column's name" },
    },
  },
  variance: {
    label: "Variance",
    names: "structure",
    flags: { variance: { form: "variance", help: "a variance function, listed below; several are multiplied" } },
  },
  correlation: {
    label: "Correlation",
    names: "structure",
    flags: { correlation: { form: "correlation", help: "a correlation structure, listed below" } },
  },
  knownVariance: {
    label: "Known variance",
    names: { column: "column" },
    flags: {
      "known-variance": {
        member: "column",
        value: "COLUMN",
        help: "known sampling variances, which are added: a meta-analysis",
      },
      "known-variance-as": { member: "as", choices: KNOWN_VARIANCE_KINDS, help: "by default by its name" },
    },
  },
  scale: {
    flags: {
      scale: { choices: ["estimated", "known"], help: "known: weights are the variances; estimated: quasi-likelihood" },
    },
  },
  method: { flags: { method: { form: "method", help: "how the fit is made, listed below; by default reml" } } },
  iterate: {
    flags: {
      iterate: { help: "repeat a feasible method until it settles" },
      "no-iterate": { form: "off", help: "stop it after one step" },
    },
  },
  standardErrors: {
    label: "Standard errors",
    names: "structure",
    question: "quick",
    flags: {
      se: { form: "standard errors", help: "standard errors, listed below; by default those that suit the model" },
    },
  },
} as const;

const OF_THE_RESULTS = {
  tests: {
    names: "coefficient",
    question: "quick",
    flags: {
      test: { form: "texts", value: "EQUATIONS", help: "'x1 + 2*x2 = 1', or several at once: 'x1 = 0, x2 = 0'" },
    },
  },
  means: {
    names: { of: "column", by: "column", slope: "column", at: "keys" },
    question: "slow",
    flags: { means: { form: "means", help: "means, slopes and contrasts: arm,by=visit,contrasts=control,at.age=60" } },
  },
  compare: {
    label: "Rivals",
    names: "model",
    question: "slow",
    flags: { compare: { form: "rivals", help: "what another analysis gets wrong: ols, hc3, 'ar1:rho=0.5 ml'" } },
  },
  simulate: {
    question: "slow",
    flags: {
      simulate: { member: "draws", form: "number", value: "DRAWS", help: "check the comparison by simulation" },
      seed: { member: "seed", form: "number", help: "for the simulation and the bootstrap" },
    },
  },
  diagnostics: { question: "slow", flags: { diagnostics: { help: "residual tests and influential rows" } } },
  logOf: {
    flags: { "log-of": { value: "NAME", help: "the response is already the logarithm of this, such as 'risk ratio'" } },
  },
  anovaType: {
    question: "quick",
    flags: { "anova-type": { choices: ANOVA_TYPES, help: "3 tests each term after all the others" } },
  },
  intervals: {
    names: "coefficient",
    question: "slow",
    flags: {
      intervals: { help: "profile-likelihood intervals for the error parameters" },
      interval: { form: "texts", value: "PARAMETER", help: "for this one alone, such as 'cor[1,2]'" },
    },
  },
  predict: {
    question: "slow",
    flags: {
      predict: { help: "predict the rows that lack only the response" },
      "predict-data": {
        member: "data",
        value: "FILE",
        help: "predict the rows of a second file: a grid, or next year's scenario",
      },
    },
  },
  calibrate: {
    names: { column: "name" },
    question: "slow",
    flags: {
      calibrate: { member: "column", value: "COLUMN", help: "find this regressor's value behind each --reading" },
      reading: { member: "readings", form: "numbers", help: "a new reading of the response" },
      replicates: { member: "replicates", form: "number", help: "how many measurements each reading is the mean of" },
    },
  },
  captions: {
    question: "slow",
    flags: { caption: { form: "labels", value: "OURS=YOURS", help: "other words for a title or an axis's name" } },
  },
  level: { question: "quick", flags: { level: { form: "share", help: "confidence level" } } },
} as const;

const OF_THE_TABLE = {
  models: { names: "model", question: "slow" },
  regressionTable: {
    names: { hide: "coefficient", order: "coefficient", labels: "coefficient keys" },
    question: "slow",
    flags: {
      stars: {
        member: "stars",
        form: "stars",
        help: "the p for one, two and three stars, as '0.1,0.05,0.01'; or none",
      },
      hide: { member: "hide", form: "texts", help: "a term, a coefficient or a statistic that gets no row of figures" },
      first: { member: "order", form: "texts", help: "a term or a coefficient that comes first" },
      rename: { member: "labels", form: "labels", help: "what to print for a coefficient, a term or a response" },
      "model-name": { member: "name", value: "TEXT", help: "the heading of the model's own column" },
    },
  },
} as const;

const OF_THE_READING = {
  "read.sheet": { label: "Sheet", flags: { sheet: { value: "NAME", help: "of a workbook; the first by default" } } },
  "read.separator": {
    label: "Separator",
    flags: { separator: { form: "sign", help: "a character, or comma, semicolon, tab, bar or space" } },
  },
  "read.decimal": {
    label: "Decimal mark",
    flags: { decimal: { form: "sign", choices: [".", ","], help: "point or comma" } },
  },
  "read.encoding": { label: "Encoding", flags: { encoding: { value: "NAME", help: "such as windows-1252 or gbk" } } },
  "read.headerLine": {
    label: "Header line",
    flags: { "header-line": { form: "number", help: "the line of names; 0 for none" } },
  },
  "read.missing": {
    label: "Also missing",
    flags: { missing: { form: "more texts", value: "TEXT", help: "another spelling of a missing value" } },
  },
  "read.keep": {
    names: "name",
    flags: { keep: { form: "more texts", help: "its cells and levels stand as written: -999 is a number" } },
  },
  "read.keepLines": {
    flags: {
      "keep-line": { form: "more numbers", help: "a line that is data, though it looks like a total or a note" },
    },
  },
  "read.capped": {
    names: "name",
    flags: { capped: { form: "more texts", help: "its 2,500- and 250,000+ are those numbers" } },
  },
  "read.period": { flags: { period: { choices: STACKED_PERIODS, help: "which to keep, of several in one column" } } },
  "read.dateOrder": {
    label: "Dates",
    flags: { "date-order": { choices: ["dmy", "mdy"], help: "day or month first" } },
  },
  "read.columns": {
    label: "Columns",
    names: "keys",
    flags: {
      column: {
        form: "pairs",
        choices: ["number", "category", "date"],
        value: "NAME=TYPE",
        help: "number, category or date",
      },
    },
  },
  "read.unpivot": {
    label: "Shape",
    names: "name",
    flags: { unpivot: { form: "unpivot", help: "make a wide table long: 1960,2020,year,gini" } },
  },
} as const;

/** Under the headings of --help. */
export const FIELD_GROUPS = {
  "The model": OF_THE_MODEL,
  "The errors": OF_THE_ERRORS,
  "More results": OF_THE_RESULTS,
  "The regression table": OF_THE_TABLE,
  "Reading the table, where detection is not enough": OF_THE_READING,
};

const ALL = { ...OF_THE_MODEL, ...OF_THE_ERRORS, ...OF_THE_RESULTS, ...OF_THE_TABLE, ...OF_THE_READING };

type All = typeof ALL;
export type FieldPath = Exclude<keyof Model, "read"> | `read.${keyof ReadOptions}`;
export type FieldFlag = {
  [Path in FieldPath]: All[Path] extends { flags: infer Flags } ? keyof Flags : never;
}[FieldPath];
type Question = { [Path in FieldPath]: All[Path] extends { question: string } ? Path : never }[FieldPath];

export const FIELDS: Readonly<Record<FieldPath, ModelField>> = ALL;

export const fieldAt = (path: string) => (Object.hasOwn(FIELDS, path) ? FIELDS[path as FieldPath] : undefined);

/** All that a fit depends on: the rows, the formula and the error model. */
export type FitSpec = Omit<Model, Question>;

/** The fields come in one order, so that two specs can be compared as text. */
export function fitSpecOf(model: Model): FitSpec {
  const fields = Object.entries(model).filter(([field]) => !fieldAt(field)?.question);
  return Object.fromEntries(fields.sort(([a], [b]) => (a < b ? -1 : 1))) as unknown as FitSpec;
}

export function withoutSlowQuestions(model: Model): Model {
  return Object.fromEntries(Object.entries(model).filter(([field]) => fieldAt(field)?.question !== "slow")) as Model;
}
