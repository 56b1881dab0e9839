// How the variance is divided: among a mixed model's groupings, or among the levels of a meta-analysis.
import { levelText, percent } from "../../core/phrases";
import type { Result, VarianceShare } from "../../core/result";
import { figure, type ReportTable } from "../table";
import { intervalColumns } from "./columns";

/** Only then do any two rows of a group have one correlation. */
const isIntraclass = ({ random = [], errorParameters }: Result) =>
  errorParameters.length === 1 && random[0]?.term.startsWith("(1 |");

export function sharesTable(result: Result): ReportTable | undefined {
  const { varianceShares, heterogeneity, level, family } = result;
  const shares = varianceShares ?? heterogeneity?.byLevel;
  if (!shares) return undefined;
  const hasIntervals = shares.some(({ lower }) => lower !== undefined);
  const cellsOf = ({ name, estimate, lower, upper, reason }: VarianceShare) => [
    name,
    ...[estimate, ...(hasIntervals ? [lower, upper] : [])].map((value) => figure("share", value, { reason })),
  ];
  const rest = shares.reduce((left, { estimate }) => left - (estimate ?? NaN), 1);
  const last = { name: varianceShares ? "Residual" : "Sampling error", estimate: Number.isNaN(rest) ? null : rest };
  const meaning = isIntraclass(result)
    ? `The share of ${shares[0].name} is the intraclass correlation (ICC).`
    : "Each variance is averaged over the rows, so a share need not be the correlation of any two.";
  return {
    id: "shares",
    title: varianceShares ? "Shares of the variance" : "I² by level",
    columns: [
      { heading: "Level" },
      { heading: "Share", help: "Of the variance that the regressors leave." },
      ...(hasIntervals ? intervalColumns(level, "profile-likelihood interval") : []),
    ],
    rows: [...shares, last].map((share) => ({ cells: cellsOf(share) })),
    notes: [
      ...(varianceShares ? [meaning] : []),
      ...(family ? [`They are on the latent ${family.scale} scale.`] : []),
      ...(hasIntervals ? [`${levelText(level)} profile-likelihood intervals.`] : []),
    ],
  };
}

/** For the methods paragraph. */
export function shareSentences(result: Result): string[] {
  const { varianceShares = [], marginalRSquared = null, conditionalRSquared = null, family, level } = result;
  const shares = varianceShares.flatMap(({ name, estimate, lower = null, upper = null }) => {
    const ends =
      lower === null || upper === null ? "" : ` (${levelText(level)} CI ${percent(lower)} to ${percent(upper)})`;
    return estimate === null ? [] : `${percent(estimate)}${ends} for ${name}`;
  });
  const subject = isIntraclass(result) ? "The intraclass correlation" : "The share of the unexplained variance";
  return [
    shares.length > 0 ? `${subject}${family ? ", on the latent scale," : ""} was ${shares.join(" and ")}.` : "",
    marginalRSquared && conditionalRSquared !== null && marginalRSquared > 1e-12
      ? `Nakagawa and Schielzeth's marginal R² was ${marginalRSquared.toFixed(2)}, and their conditional R² ${conditionalRSquared.toFixed(2)}.`
      : "",
  ];
}
