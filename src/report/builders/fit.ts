import { counted, levelText, listed, onLines, quoted, whole } from "../../core/phrases";
import type { ErrorParameter, FamilyFigures, Optimisation, Result } from "../../core/result";
import type { ReadReport } from "../../core/table/table";
import { type Cell, figure, type ReportRow, type ReportTable } from "../table";
import { AIC, BIC, intervalColumns, LOG_LIKELIHOOD, REML_NOTE } from "./columns";

export const STATISTIC_HELP = {
  rows: "The rows that the fit rests on.",
  groups: "Rows of different groups are taken to be uncorrelated, but for any random term that they share.",
  clusters: "The standard errors allow any correlation within a cluster, and rest on how many clusters there are.",
  degrees: "The rows used, less the coefficients estimated.",
  sigma: "The errors' standard deviation; with weights or a variance function, that of a row whose factor is 1.",
  rSquared:
    "The share of the variation that the regressors explain, after whitening (Buse's). It does not compare between error models.",
  marginalRSquared: "The share of the variance that the regressors explain (Nakagawa and Schielzeth's).",
  conditionalRSquared: "The share that the regressors and the random terms explain together.",
  adjustedRSquared: "R² less what this many regressors would explain by chance.",
  withinRSquared: "The share that the regressors explain of the variation that the absorbed effects leave.",
  heterogeneity:
    "Cochran's Q: the weighted sum of squares if the known variances were the whole error. It would then be about the residual df.",
  levels: "The variance of a random term is estimated from this many levels.",
  tau: "How much the rows' true values differ, beyond their known sampling variances and any random terms; with weights or a structure, for a row whose factor is 1.",
  i2: "The share of a typical row's variance that is not sampling error.",
  explained: "How much smaller τ² is than without the regressors. With few studies it is a rough figure.",
  newStudy:
    "Where the true effect of a new study would lie. It is wider than the mean's interval by the spread between studies.",
  parameter: "A parameter of the errors' variance or correlation.",
  events: "What a model of yes and no, or of counts, has to learn from.",
  dispersion: "Pearson's χ² over the residual df. It is about 1 if the rows vary as the family says.",
  deviance: "Twice the log-likelihood that the fit lacks of one that gives each row its own mean.",
};

const PARAMETER_HELP: Record<ErrorParameter["of"], string> = {
  variance: "A parameter of the errors' variance.",
  correlation: "A parameter of the errors' correlation.",
  random: "How a random term's effects vary between its levels: an SD in the effect's own units, or a correlation.",
  scale: STATISTIC_HELP.tau,
  family: "How much more the counts spread than Poisson's: the less, the more.",
};

const STOPPED: Record<Optimisation["stopped"], string> = {
  converged: "converged",
  boundary: "stopped at a boundary",
  "iteration-limit": "ran out of iterations",
  "one-step": "stopped after one step, as asked",
};

export const SEPARATORS: Record<string, string> = {
  ",": "comma",
  ";": "semicolon",
  "\t": "tab",
  "|": "bar",
  " ": "spaces",
};

/** "firm (60 levels) and year (8 levels)". */
export function effectsInWords({ effects }: NonNullable<Result["absorbed"]>): string {
  return listed(
    effects.map(({ name, levels }) => `${name} (${counted(levels, "level")})`),
    effects.length,
  );
}

function absorbedNotes({ absorbed, family, adoption }: Result): string[] {
  if (!absorbed) return [];
  const counting = `Absorbed: ${effectsInWords(absorbed)}, counted as ${counted(absorbed.rank, "coefficient")}.${family ? "" : adoption ? " The residual df and SD are of the untreated rows." : " R² includes them."}`;
  return absorbed.note ? [counting, absorbed.note] : [counting];
}

/** One line that says which fit this is. */
export function fitHeading({ formula, filter, conventions, rows, absorbed }: Result): string {
  const used = `${whole(rows.used)} of ${counted(rows.read, "row")}${filter ? `, where ${filter}` : ""}`;
  const effects = absorbed ? [`absorbing ${effectsInWords(absorbed)}`] : [];
  return [formula, ...effects, conventions.errors, conventions.method, ...conventions.settings, used].join(" · ");
}

/** What the reader detected and left out, a sentence each. */
export function readingNotes({ read }: { read: ReadReport & Partial<Result["read"]> }): string[] {
  const header = read.headerLine > 0 ? `names on line ${read.headerLine}` : "no line of names";
  const separator = SEPARATORS[read.separator] ?? quoted(read.separator);
  const dialect = `as ${read.encoding}, separated by ${separator}, decimal ${read.decimal === "." ? "point" : "comma"}`;
  const sheet = read.sheets && `from the sheet ${quoted(read.sheet ?? "")}, of ${counted(read.sheets.length, "sheet")}`;
  const source = sheet ?? (read.format === "Parquet" ? "as Parquet" : dialect);
  const spellings = (read.columns ?? []).flatMap(({ name, missing }) =>
    missing
      .filter(({ text }) => text !== "" && text !== "NA")
      .map(({ text, count }) => `${quoted(text)} in ${name} (${counted(count, "cell")})`),
  );
  const isEmpty = ({ reason }: { reason: string }) => reason === "empty rows";
  const leftOut = [
    ...read.leftOut
      .filter((lines) => !isEmpty(lines))
      .map(({ from, to, reason }) => `${from === to ? `line ${from}` : `lines ${from} to ${to}`} (${reason})`),
    ...(read.leftOut.some(isEmpty) ? ["empty rows"] : []),
  ];
  return [
    `Read ${source}, ${header}.`,
    ...(leftOut.length > 0 ? [`Not part of the table: ${firstOf(leftOut)}.`] : []),
    ...(spellings.length > 0 ? [`Taken as missing: ${firstOf(spellings)}.`] : []),
  ];
}

function firstOf(items: readonly string[], most = 8): string {
  return [...items.slice(0, most), ...(items.length > most ? [`and ${items.length - most} more`] : [])].join(", ");
}

export function rowNotes({ rows }: Result): string[] {
  return [
    ...(rows.filtered > 0 ? [`The filter leaves out ${counted(rows.filtered, "row")}.`] : []),
    ...rows.dropped.map(
      ({ reason, count, lines, isPredicted }) =>
        `${counted(count, "row")} ${isPredicted ? "to predict" : "dropped"}, ${onLines(lines, count)}: ${reason}.`,
    ),
  ];
}

/** ML's where there are any, since those compare with any other fit's. */
function likelihoodRows(result: Result): ReportRow[] {
  const { logLik, aic, bic } = result.ml ?? result;
  if (logLik === null) return [];
  const kind = isRestricted(result) ? " (REML)" : "";
  return [
    { cells: [`Log-likelihood${kind}`, figure("statistic", logLik)], help: LOG_LIKELIHOOD.help },
    { cells: [`AIC${kind}`, figure("statistic", aic)], help: AIC.help },
    { cells: [`BIC${kind}`, figure("statistic", bic)], help: BIC.help },
  ];
}

export const isWhitened = ({ errorParameters }: Result) => errorParameters.length > 0;

const isRestricted = ({ method, ml }: Result) => method === "reml" && !ml;

function likelihoodNotes(result: Result): string[] {
  if (result.logLik === null) return ["This fit has no likelihood, so no AIC or BIC."];
  return isRestricted(result) ? [REML_NOTE] : [];
}

type Statistic = [name: string, value: Cell, help: string];

function levelCounts({ random = [] }: Result): Statistic[] {
  const counts = new Map(random.map(({ group, levels }) => [group, levels]));
  return [...counts].map(([group, levels]) => [`Levels of ${group}`, figure("count", levels), STATISTIC_HELP.levels]);
}

/** Where the rows share random terms or a correlation, σ is only a part of what a meta-analysis calls τ. */
export const isTau = ({ errorParameters }: Result) => errorParameters.every(({ of }) => of === "scale");

function scaleNote(result: Result): string {
  const groups = result.random?.toSorted((a, b) => b.levels - a.levels).at(0)?.group;
  const rows = groups === undefined ? "rows" : `the rows of one ${groups}`;
  return `sigma is the SD between ${rows}, beyond their known variances${isTau(result) ? ": a meta-analysis's τ" : ""}.`;
}

function familyStatistics(
  { events, trials, dispersion, isScaleEstimated }: FamilyFigures,
  result: Result,
): Statistic[] {
  return [
    ["Trials", figure("count", trials === result.rows.used ? undefined : trials), STATISTIC_HELP.events],
    [trials === undefined ? "Total count" : "Events", figure("count", events), STATISTIC_HELP.events],
    [isScaleEstimated ? "Scale (dispersion)" : "Dispersion", figure("number", dispersion), STATISTIC_HELP.dispersion],
    ["Deviance", figure("statistic", result.deviance), STATISTIC_HELP.deviance],
  ];
}

export function fitTable(result: Result): ReportTable {
  const { rows, heterogeneity, family } = result;
  const reason = result.warnings.some(({ code }) => code === "boundary") ? "the fit is at a boundary" : undefined;
  const noSigma = reason ?? "it is the SD where the variance function is 1, which is too far from these rows to write";
  const isAdded = result.errorParameters.some(({ of }) => of === "scale");
  const added = result.random ? "SD within groups (σ)" : `SD between rows (${isTau(result) ? "τ" : "σ"})`;
  const sigmaName = isAdded ? added : "Residual SD (σ)";
  const newStudy = `New study, ${levelText(result.level)}`;
  // In a meta-analysis, readers would take these for the share of τ².
  const whose = isWhitened(result) ? " (Buse's)" : "";
  const rSquared: Statistic[] = [
    [`R²${whose}`, figure("number", result.rSquared, { reason }), STATISTIC_HELP.rSquared],
    [`Adjusted R²${whose}`, figure("number", result.adjustedRSquared, { reason }), STATISTIC_HELP.adjustedRSquared],
  ];
  const hasOwnRSquared = !isAdded && !result.adoption && result.marginalRSquared === undefined;
  const sigma: Statistic = [
    sigmaName,
    figure("number", result.sigma, { reason: noSigma }),
    isAdded ? STATISTIC_HELP.tau : STATISTIC_HELP.sigma,
  ];
  const isResidual = isAdded && result.coefficients.length > 1;
  const statistics: Statistic[] = [
    ["Rows used", figure("count", rows.used), STATISTIC_HELP.rows],
    ["Groups", figure("count", rows.groups), STATISTIC_HELP.groups],
    ["Species", figure("count", rows.tips), "The tips of the tree that have rows in the fit."],
    ...levelCounts(result),
    ["Clusters", figure("count", rows.clusters), STATISTIC_HELP.clusters],
    ["Residual df", figure("count", result.dfResidual), STATISTIC_HELP.degrees],
    ...(family ? familyStatistics(family, result) : [sigma, ...(hasOwnRSquared ? rSquared : [])]),
    ["Marginal R²", figure("share", result.marginalRSquared, { reason }), STATISTIC_HELP.marginalRSquared],
    ["Conditional R²", figure("share", result.conditionalRSquared, { reason }), STATISTIC_HELP.conditionalRSquared],
    ["Share of τ² explained", figure("share", heterogeneity?.explained), STATISTIC_HELP.explained],
    ["Within R²", figure("number", result.withinRSquared, { reason }), STATISTIC_HELP.withinRSquared],
    [
      isResidual ? "Residual heterogeneity (Q)" : "Heterogeneity (Q)",
      figure("statistic", heterogeneity?.q, { reason }),
      STATISTIC_HELP.heterogeneity,
    ],
    ["p of Q", figure("p", heterogeneity?.p, { reason }), STATISTIC_HELP.heterogeneity],
    [isResidual ? "Residual I²" : "I²", figure("share", heterogeneity?.i2), STATISTIC_HELP.i2],
    [`${newStudy} from`, figure("number", heterogeneity?.prediction?.lower), STATISTIC_HELP.newStudy],
    [`${newStudy} to`, figure("number", heterogeneity?.prediction?.upper), STATISTIC_HELP.newStudy],
  ];
  return {
    id: "fit",
    title: "Fit",
    columns: [{ heading: "Statistic" }, { heading: "Value" }],
    rows: [
      ...statistics.filter(([, cell]) => cell !== "").map(([name, cell, help]) => ({ cells: [name, cell], help })),
      ...likelihoodRows(result),
    ],
    notes: [...absorbedNotes(result), ...likelihoodNotes(result), ...rowNotes(result)],
  };
}

/** How a family's random effects were integrated out. */
export const integrationInWords = (points: number) =>
  points > 1 ? `adaptive Gauss-Hermite quadrature with ${points} points` : "Laplace's approximation";

function runNote({ evaluations, starts, maxima, rounds, points, stopped }: Optimisation): string {
  const effort = [
    ...(rounds ? [counted(rounds, "round")] : []),
    ...(starts > 0 ? [`${counted(evaluations, "evaluation")} from ${counted(starts, "start")}`] : []),
    ...(maxima > 1 ? [`the highest of ${maxima} maxima`] : []),
    ...(points ? [`by ${integrationInWords(points)}`] : []),
  ];
  return `The search ${STOPPED[stopped]}${effort.length > 0 ? `: ${effort.join(", ")}` : ""}.`;
}

function statusOf({ fixed, atBoundary }: ErrorParameter): string {
  if (fixed) return "fixed";
  return atBoundary ? "at its boundary" : "";
}

function parameterEnds({ lower, upper, reason }: ErrorParameter): Cell[] {
  const why = reason ?? "the likelihood never falls far enough on that side";
  return [lower, upper].map((end) => (end === undefined ? "" : figure("number", end, { reason: why })));
}

/** A correlation of 0.99999 must not be shown as 1.000. */
export function parameterCell({ estimate, reason, of }: ErrorParameter): Cell {
  const uncertainty = of === "correlation" && estimate !== null ? 10 * (1 - Math.abs(estimate)) : undefined;
  return figure("number", estimate, { reason, uncertainty });
}

export function errorParametersTable(result: Result): ReportTable | undefined {
  const { errorParameters, optimisation, step, level, levelSds } = result;
  if (errorParameters.length === 0) return undefined;
  const hasIntervals = errorParameters.some(({ lower }) => lower !== undefined);
  const hasStatus = errorParameters.some((parameter) => statusOf(parameter) !== "");
  return {
    id: "errors",
    title: "Error parameters",
    columns: [
      { heading: "Parameter" },
      { heading: "Estimate", help: STATISTIC_HELP.parameter },
      ...(hasIntervals ? intervalColumns(level, "profile-likelihood interval") : []),
      ...(hasStatus ? [{ heading: "Status" }] : []),
    ],
    rows: errorParameters.map((parameter) => ({
      help: PARAMETER_HELP[parameter.of],
      cells: [
        parameter.name,
        parameterCell(parameter),
        ...(hasIntervals ? parameterEnds(parameter) : []),
        ...(hasStatus ? [statusOf(parameter)] : []),
      ],
    })),
    notes: [
      `Errors: ${result.conventions.errors}.${step ? ` Lags count steps of ${step}.` : ""}`,
      ...(result.family && result.random ? [`The random effects are on the ${result.family.scale} scale.`] : []),
      ...new Set(errorParameters.flatMap(({ about }) => about ?? [])),
      ...(levelSds
        ? [`Each sd[…] is a ratio: that level's SD over the SD of ${quoted(levelSds.levels[0].level)}.`]
        : []),
      ...(errorParameters.some(({ of }) => of === "scale") ? [scaleNote(result)] : []),
      ...(hasIntervals ? [`${levelText(level)} profile-likelihood intervals.`] : []),
      ...(optimisation ? [runNote(optimisation)] : []),
    ],
  };
}
