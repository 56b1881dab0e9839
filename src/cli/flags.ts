// Every flag, in the order and the words of --help.
export interface Flag {
  /** What its value is called; a switch has none. */
  readonly value?: string;
  readonly short?: string;
  readonly repeats?: true;
  readonly help: string;
}

export const FLAG_GROUPS = {
  "The model": {
    formula: { value: "TEXT", short: "f", help: "in R's notation: 'y ~ x1 + log(x2)'" },
    filter: { value: "TEXT", help: `keep the rows where it holds: 'year >= 1950 & region == "West"'` },
    baseline: { value: "COLUMN=LEVEL", repeats: true, help: "the level that the others are compared with" },
    levels: { value: "COLUMN=A,B,C", repeats: true, help: "the order of a category's levels" },
    time: { value: "COLUMN", help: "orders the rows and counts lags; or year,month,day,hour; or '(file order)'" },
    spacing: { value: "consecutive", help: "count the distinct times as 1, 2, 3 (trading days)" },
    group: { value: "COLUMN", help: "subjects, firms or sites" },
    coordinates: { value: "X,Y", help: "for a spatial correlation" },
    label: { value: "COLUMN", help: "row names, for a tree or a matrix" },
    endogenous: { value: "TERM", repeats: true, help: "two-stage least squares: a term to be instrumented" },
    instrument: { value: "TERM", repeats: true, help: "and an instrument for it" },
    data: { value: "FILE", help: "other data for a model file" },
    without: { value: "FIELD", repeats: true, help: "leave out a field of the model, such as compare" },
  },
  "The errors": {
    weights: { value: "COLUMN", help: "known weights: a column, or an expression such as 1/x^2" },
    "weights-as": {
      value: "KIND",
      help: "inverse-variance, variance, sd, frequency or probability; by default by its name",
    },
    variance: { value: "STRUCTURE", repeats: true, help: "a variance function, listed below; several are multiplied" },
    correlation: { value: "STRUCTURE", help: "a correlation structure, listed below" },
    "known-variance": { value: "COLUMN", help: "known sampling variances, which are added: a meta-analysis" },
    "known-variance-as": { value: "KIND", help: "variance, or sd for standard errors; by default by its name" },
    scale: { value: "known", help: "the weights give the variances themselves; or estimated, the default" },
    method: { value: "NAME", help: "reml (the default), ml, prais-winsten or cochrane-orcutt" },
    iterate: { help: "repeat a feasible method until it settles" },
    "no-iterate": { help: "stop it after one step" },
    se: { value: "TYPE", help: "standard errors, listed below; by default those that suit the model" },
    lag: { value: "N", help: "for hac and driscoll-kraay" },
    cluster: { value: "COLUMN", help: "by default the group; cr0 and cr1 also take two, as 'firm,year'" },
    draws: { value: "N", help: "for wild-bootstrap; 9999 by default" },
    cutoff: { value: "NUMBER", help: "for conley: how far apart rows may be correlated" },
    distance: { value: "NAME", help: "for conley: euclidean (the default), or great-circle in km" },
  },
  "More results": {
    test: { value: "EQUATIONS", repeats: true, help: "'x1 + 2*x2 = 1', or several at once: 'x1 = 0, x2 = 0'" },
    means: {
      value: "REQUEST",
      repeats: true,
      help: "means, slopes and contrasts: arm,by=visit,contrasts=control,at.age=60",
    },
    compare: { value: "RIVAL", repeats: true, help: "what another analysis gets wrong: ols, hc3, 'ar1:rho=0.5 ml'" },
    simulate: { value: "DRAWS", help: "check the comparison by simulation" },
    seed: { value: "N", help: "for the simulation and the bootstrap" },
    diagnostics: { help: "residual tests and influential rows" },
    "log-of": { value: "NAME", help: "the response is already the logarithm of this, such as 'risk ratio'" },
    "anova-type": { value: "2|3", help: "test a term after those that do not contain it (2, the default), or all (3)" },
    intervals: { help: "profile-likelihood intervals for the error parameters" },
    interval: { value: "PARAMETER", repeats: true, help: "for this one alone, such as 'cor[1,2]'" },
    predict: { help: "predict the rows that lack only the response" },
    "predict-data": { value: "FILE", help: "predict the rows of a second file: a grid, or next year's scenario" },
    level: { value: "0.95", help: "confidence level" },
    quick: { help: "check: only say whether OLS will do" },
  },
  "The regression table": {
    stars: { value: "LEVELS", help: "the p for one, two and three stars, as '0.1,0.05,0.01'; or none" },
    hide: { value: "TERM", repeats: true, help: "a term, a coefficient or a statistic that gets no row of figures" },
    first: { value: "TERM", repeats: true, help: "a term or a coefficient that comes first" },
    rename: { value: "TERM=TEXT", repeats: true, help: "what to print for a coefficient, a term or a response" },
    "model-name": { value: "TEXT", help: "the heading of the model's own column" },
  },
  "Reading the table, where detection is not enough": {
    separator: { value: "SIGN", help: "a character, or comma, semicolon, tab, bar or space" },
    decimal: { value: "SIGN", help: "point or comma" },
    encoding: { value: "NAME", help: "such as windows-1252 or gbk" },
    "header-line": { value: "N", help: "the line of names; 0 for none" },
    missing: { value: "TEXT", repeats: true, help: "another spelling of a missing value" },
    keep: { value: "COLUMN", repeats: true, help: "its cells and levels stand as written: -999 is a number" },
    "keep-line": { value: "N", repeats: true, help: "a line that is data, though it looks like a total or a note" },
    capped: { value: "COLUMN", repeats: true, help: "its 2,500- and 250,000+ are those numbers" },
    period: { value: "KIND", help: "of years, quarters and months in one column: month, quarter, half-year or year" },
    "date-order": { value: "ORDER", help: "dmy or mdy" },
    column: { value: "NAME=TYPE", repeats: true, help: "number, category or date" },
    unpivot: { value: "FROM,TO,NAMES,VALUES", help: "make a wide table long: 1960,2020,year,gini" },
  },
  Output: {
    json: { help: "the whole result, for programs" },
    format: { value: "NAME", help: "text, markdown, latex, html, csv, r (a script) or report (one HTML page)" },
    table: { value: "NAMES", repeats: true, help: "only these tables, listed below" },
    digits: { value: "N", help: "significant digits; 4 by default" },
    output: { value: "FILE", short: "o", help: "write there, by default in the format that its name suggests" },
    "save-data": { value: "FILE", help: "the data with fitted values, residuals and predictions, as CSV" },
    "save-model": { value: "FILE", help: "the model as *.gls.json; after check, with the best error model" },
    help: { short: "h", help: "this text" },
    version: { short: "v", help: "the version" },
  },
} as const satisfies Record<string, Record<string, Flag>>;

type Groups = typeof FLAG_GROUPS;
export type FlagName = { [Group in keyof Groups]: keyof Groups[Group] }[keyof Groups];

export const FLAGS: ReadonlyMap<string, Flag> = new Map(
  Object.values(FLAG_GROUPS).flatMap((group) => Object.entries<Flag>(group)),
);
