import { counted } from "../../core/phrases";
import type { Candidate, Ranking } from "../../core/result";
import { figure, type ReportTable } from "../table";
import { AIC, BIC, LOG_LIKELIHOOD, P_VALUE } from "./columns";

const CAUTION = { symbol: "†", meaning: "see the notes" };

function candidateNotes({ name, error, warnings }: Candidate): string[] {
  return error ? [] : warnings.map(({ message }) => `${CAUTION.symbol} ${name}: ${message}`);
}

/** Row i is `ranking.candidates[i]`. */
export function rankingTable(ranking: Ranking): ReportTable {
  return {
    id: "ranking",
    title: "Error models, best first",
    lead: ranking.verdict,
    columns: [
      { heading: "Error model" },
      { heading: "k", fullName: "Parameters", help: "The parameters that this candidate estimates." },
      LOG_LIKELIHOOD,
      AIC,
      { heading: "ΔAIC", help: `How far its AIC lies above the best. ${AIC.help}` },
      { heading: "ΔBIC", help: `How far its BIC lies above the best. ${BIC.help}` },
    ],
    rows: ranking.candidates.map(({ name, parameters, logLik, aic, deltaAic, deltaBic, error, warnings }) => ({
      cells: [
        name,
        error ? "" : figure("count", parameters),
        figure("statistic", logLik, { reason: error?.message, mark: warnings.length > 0 ? CAUTION : undefined }),
        ...[aic, deltaAic, deltaBic].map((value) => figure("statistic", value, { reason: error?.message })),
      ],
    })),
    notes: [
      `All by ${ranking.method.toUpperCase()} on the same ${counted(ranking.rowsUsed, "row")}.`,
      ...ranking.notes,
      ...ranking.candidates.flatMap(candidateNotes),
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
