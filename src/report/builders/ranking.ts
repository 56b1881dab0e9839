import { counted } from "../../core/phrases";
import type { Candidate, Ranking } from "../../core/result";
import { figure, type ReportTable } from "../table";
import { AIC, BIC, LOG_LIKELIHOOD, P_VALUE } from "./columns";

const CAUTION = { symbol: "†", meaning: "see the notes" };

function labelled({ name, objection, isRecommended }: Candidate): string {
  const remark = isRecommended ? "recommended" : objection;
  return remark ? `${name} (${remark})` : name;
}

/** Candidates that share a warning share its note. */
function candidateNotes(candidates: readonly Candidate[]): string[] {
  const names = new Map<string, string[]>();
  for (const { name, warnings } of candidates)
    for (const { message } of warnings) names.set(message, [...(names.get(message) ?? []), name]);
  return [...names].map(([message, all]) => `${CAUTION.symbol} ${all.join("; ")}: ${message}`);
}

/** Row i is `ranking.candidates[i]`. */
export function rankingTable(ranking: Ranking): ReportTable {
  return {
    id: "ranking",
    title: "Error models, by AIC",
    lead: ranking.verdict,
    columns: [
      { heading: "Error model" },
      { heading: "k", fullName: "Parameters", help: "The parameters that this candidate estimates." },
      LOG_LIKELIHOOD,
      AIC,
      { heading: "ΔAIC", help: `How far its AIC lies above the best. ${AIC.help}` },
      { heading: "ΔBIC", help: `How far its BIC lies above the best. ${BIC.help}` },
    ],
    rows: ranking.candidates.map((candidate) => {
      const { parameters, logLik, aic, deltaAic, deltaBic, error, warnings } = candidate;
      const reason = error?.message;
      return {
        cells: [
          labelled(candidate),
          error ? "" : figure("count", parameters),
          figure("statistic", logLik, { reason, mark: warnings.length > 0 ? CAUTION : undefined }),
          ...[aic, deltaAic, deltaBic].map((value) => figure("statistic", value, { reason })),
        ],
      };
    }),
    notes: [
      `All by ${ranking.method.toUpperCase()} on the same ${counted(ranking.rowsSampled ?? ranking.rowsUsed, "row")}.`,
      ...ranking.notes,
      ...candidateNotes(ranking.candidates),
    ],
  };
}

export function likelihoodRatiosTable({ candidates }: Ranking): ReportTable | undefined {
  const tests = candidates.flatMap(({ name, tests }) => tests.map((test) => ({ name, ...test })));
  if (tests.length === 0) return undefined;
  const remarks = [...new Set(tests.flatMap(({ note }) => note ?? []))];
  const markOf = (meaning: string) => ({ symbol: "†‡§¶"[remarks.indexOf(meaning) % 4], meaning });
  return {
    id: "ratios",
    title: "Likelihood-ratio tests",
    sectionHeading: "Error model",
    columns: [
      { heading: "Against", help: "A simpler model that is a special case of the one above it." },
      { heading: "χ²", help: "Twice the gain in log-likelihood over the simpler model." },
      { heading: "df", help: "The number of extra parameters." },
      { ...P_VALUE, help: "The chance of so large a gain if the simpler model were true." },
    ],
    rows: tests.map(({ name, against, statistic, df, p, note }) => ({
      section: name,
      cells: [
        against,
        figure("statistic", statistic),
        figure("df", df),
        figure("p", p, { mark: note === undefined ? undefined : markOf(note) }),
      ],
    })),
    notes: remarks.map((remark) => `${markOf(remark).symbol} ${remark}.`),
  };
}
