// The columns that several tables share, each with its statistic in plain words.
import { levelText } from "../../core/phrases";
import type { Figure } from "../../core/result";
import { type Cell, figure, type ReportColumn } from "../table";

export const TERM: ReportColumn = { heading: "Term" };

export const LINE: ReportColumn = { heading: "Line", help: "The row's line in the data file." };

export const ESTIMATE: ReportColumn = {
  heading: "Estimate",
  help: "How much the response changes when this term rises by one and the others stay as they are. For a category's level, its difference from the baseline.",
};

export const STANDARD_ERROR: ReportColumn = {
  heading: "SE",
  help: "Standard error: how far the estimate would typically move from one sample to the next.",
};

export const DEGREES: ReportColumn = {
  heading: "df",
  help: "Degrees of freedom: how much information the standard error rests on. Fewer make the interval wider.",
};

export const P_VALUE: ReportColumn = {
  heading: "p",
  help: "The chance of a statistic at least this extreme if the hypothesis were true. A small p is evidence against it.",
};

export const LOG_LIKELIHOOD: ReportColumn = {
  heading: "Log-lik.",
  fullName: "Log-likelihood",
  help: "How probable the data are under the fit, on a log scale; higher is better. REML likelihoods compare only between fits with the same regressors and rows.",
};

export const REML_NOTE =
  "A REML likelihood, AIC or BIC compares error models only. To compare formulas, fit them by ML.";

export const AIC: ReportColumn = {
  heading: "AIC",
  help: "Akaike's criterion: the likelihood with a penalty of 2 per parameter. Lower is better; differences under 2 mean little.",
};

export const BIC: ReportColumn = {
  heading: "BIC",
  help: "The Bayesian criterion: like AIC, with a penalty that grows with the number of rows. Lower is better.",
};

export function intervalColumns(level: number, name = "confidence interval"): ReportColumn[] {
  const percent = levelText(level);
  const help = `end of the ${percent} ${name}. Intervals made this way hold the true value ${percent} of the time.`;
  return [
    { heading: "Lower", fullName: `Lower ${percent}`, help: `The lower ${help}` },
    { heading: "Upper", fullName: `Upper ${percent}`, help: `The upper ${help}` },
  ];
}

interface Estimated {
  readonly estimate?: Figure;
  readonly se?: Figure;
  readonly lower?: Figure;
  readonly upper?: Figure;
  readonly reason?: string;
}

export function estimateCells({ estimate, se, reason }: Estimated): Cell[] {
  return [figure("number", estimate, { reason, uncertainty: se }), figure("number", se, { reason })];
}

export function intervalCells({ lower, upper, se, reason }: Estimated): Cell[] {
  return [lower, upper].map((end) => figure("number", end, { reason, uncertainty: se }));
}
