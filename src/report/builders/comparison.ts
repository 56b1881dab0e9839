import { ARBITRARY, capitalised, levelText, listed, whole } from "../../core/phrases";
import type { Compared, ComparedCoefficient, Result } from "../../core/result";
import { sentence } from "../layout";
import { type Cell, figure, type ReportColumn, type ReportRow, type ReportTable } from "../table";
import { AIC, BIC, ESTIMATE, LOG_LIKELIHOOD, REML_NOTE } from "./columns";

const ANALYSIS: ReportColumn = { heading: "Analysis", help: "The fitted model first, then each of its rivals." };
const EFFICIENCY: ReportColumn = {
  heading: "Efficiency",
  help: "The fitted model's variance over this analysis's true variance. At 50%, it needs about twice the data.",
};
const VARIANCE_RATIO: ReportColumn = {
  heading: "Var. ratio",
  fullName: "Variance ratio",
  help: "The summed true variances of this analysis's estimates over the fitted model's. At least 1.",
};
const SCALE_RATIO: ReportColumn = {
  heading: "σ² ratio",
  fullName: "Scale ratio",
  help: "The residual variance that this analysis would report on average, over the fitted model's.",
};
const SIMULATED = { symbol: "†", meaning: "simulated, good to one percentage point" };
const REFITTED = {
  symbol: "‡",
  meaning: "simulated with the error parameters estimated anew in each draw, good to one percentage point",
};
const DRAWN = { symbol: "‡", meaning: "from the simulation, with the error parameters estimated anew in each draw" };
const RESTRICTED = { symbol: "*", meaning: "by REML" };

const LINEARISED =
  "It is approximate here. Each rival is one more regression of the fit's last working response, with an estimated scale, and the rejection rates take that response to be normal.";

const OVER_POPULATION =
  "It is approximate here. A rival without the random terms estimates slopes over the population, which need not be the model's. Its true SE comes from draws of the random effects, and its rejection rate takes its estimate to be normal.";

/** Under a family, a rival without the model's random terms estimates other slopes, so its precision cannot be compared. */
const hasLikeRivals = ({ family, random }: Result) => !(family && random);

/** The fitted model is judged like its rivals, and comes first. */
function analysesOf({ chosen, comparison = [] }: Result): readonly Compared[] {
  return chosen ? [chosen, ...comparison] : comparison;
}

/** A section per term, and in it a row per analysis. */
function rowsByTerm(result: Result, cells: (coefficient: ComparedCoefficient, of: Compared) => Cell[]): ReportRow[] {
  const analyses = analysesOf(result).map((analysis) => ({
    analysis,
    byTerm: new Map(analysis.coefficients.map((coefficient) => [coefficient.term, coefficient])),
  }));
  return result.coefficients.flatMap(({ term }) =>
    analyses.flatMap(({ analysis, byTerm }) => {
      const coefficient = byTerm.get(term);
      return coefficient ? [{ section: term, cells: [analysis.name, ...cells(coefficient, analysis)] }] : [];
    }),
  );
}

function rejectionColumn(level: number): ReportColumn {
  const nominal = levelText(1 - level);
  return {
    heading: "Rejects",
    help: `How often this analysis's ${nominal} test would reject a true null. It should be ${nominal}; more means false findings.`,
  };
}

const isOwn = (result: Result, analysis: Compared) => analysis === result.chosen;

/** The model's own rate by formula is nominal, or else flattered by error parameters that are taken as known. */
function heldRate(result: Result, { size, reason }: ComparedCoefficient, analysis: Compared): Cell {
  const isNominal = size !== null && Math.abs(size - (1 - result.level)) < 1e-6;
  if (isOwn(result, analysis) && (isNominal || result.optimisation)) return "";
  return figure("share", size, { reason, mark: analysis.sizeMethod === "simulated" ? SIMULATED : undefined });
}

/** The model's own is that of the simulation where there is one, so that the two tables agree. */
function rate(result: Result, coefficient: ComparedCoefficient, analysis: Compared): Cell {
  const { simulated, sizeRefitted, reason } = coefficient;
  if (isOwn(result, analysis) && simulated) return figure("share", simulated.size, { reason, mark: DRAWN });
  if (sizeRefitted !== undefined) return figure("share", sizeRefitted, { reason, mark: REFITTED });
  return heldRate(result, coefficient, analysis);
}

function sizeNote(result: Result, rows: readonly ReportRow[]): string {
  const rates = rows.map(({ cells }) => cells[cells.length - 1]);
  const marks = [...new Set(rates.flatMap((cell) => (typeof cell === "string" ? [] : (cell.mark ?? []))))];
  const legend = marks.map(({ symbol, meaning }) => ` ${symbol} ${sentence(capitalised(meaning))}`).join("");
  const blank = rates.includes("") ? " The model's own rate is blank, since it was not simulated." : "";
  return `Rejects: how often a ${levelText(1 - result.level)} test rejects a true null; ${result.family ? "" : "exact, "}with each analysis's error parameters held at their estimates${marks.length > 0 ? ", unless marked" : ""}.${legend}${blank}`;
}

function analysisNotes({ name, error, notes }: Compared): string[] {
  if (error) return [`${name} could not be fitted. ${error.message}`];
  return notes.map((note) => `${name}: ${sentence(note)}`);
}

export function comparisonTable(result: Result): ReportTable | undefined {
  const analyses = analysesOf(result);
  if (analyses.length === 0) return undefined;
  const rows = rowsByTerm(result, (coefficient, analysis) => {
    const { estimate, se, trueSe, efficiency, reason } = coefficient;
    return [
      figure("number", estimate, { reason, uncertainty: se }),
      figure("number", se, { reason }),
      figure("number", trueSe, { reason }),
      ...(hasLikeRivals(result) ? [figure("share", efficiency, { reason })] : []),
      rate(result, coefficient, analysis),
    ];
  });
  return {
    id: "comparison",
    title: "Comparison",
    lead: result.verdict,
    sectionHeading: "Term",
    columns: [
      ANALYSIS,
      ESTIMATE,
      { heading: "Its SE", fullName: "Reported SE", help: "The standard error that this analysis reports." },
      { heading: "True SE", help: "How far this analysis's estimate really varies, if the fitted model is true." },
      ...(hasLikeRivals(result) ? [EFFICIENCY] : []),
      rejectionColumn(result.level),
    ],
    rows,
    notes: [
      "All of this supposes that the fitted model is true.",
      ...(result.family ? [hasLikeRivals(result) ? LINEARISED : OVER_POPULATION] : []),
      sizeNote(result, rows),
      ...analyses.flatMap(analysisNotes),
    ],
  };
}

export function simulationTable(result: Result): ReportTable | undefined {
  const simulated = analysesOf(result).filter(({ draws }) => draws !== undefined);
  if (simulated.length === 0) return undefined;
  const rejects = rejectionColumn(result.level);
  const counts = new Set(simulated.map(({ draws }) => draws));
  const draws =
    counts.size === 1
      ? whole(simulated[0].draws ?? 0)
      : listed(
          simulated.map(({ name, draws = 0 }) => `${whole(draws)} for ${name}`),
          simulated.length,
        );
  return {
    id: "simulation",
    title: "Simulation from the fitted model",
    sectionHeading: "Term",
    columns: [
      ANALYSIS,
      { heading: "True SE", help: "By formula, with the error parameters held at their estimates." },
      { heading: "Sim. SD", fullName: "Simulated SD", help: "The estimate's standard deviation over the draws." },
      rejects,
      { heading: "Sim. rejects", fullName: "Simulated rejects", help: `Over the draws. ${rejects.help}` },
    ],
    rows: rowsByTerm(result, (coefficient, analysis) => {
      const { trueSe, size, simulated, reason } = coefficient;
      return [
        figure("number", trueSe, { reason }),
        figure("number", simulated?.sd, { reason }),
        isOwn(result, analysis) ? "" : figure("share", size, { reason }),
        figure("share", simulated?.size, { reason }),
      ];
    }),
    notes: [
      "Each draw estimates the error parameters anew, so the simulated figures include the price of not knowing them.",
      `Draws that could be fitted: ${draws}.`,
    ],
  };
}

export function analysesTable(result: Result): ReportTable | undefined {
  const fitted = analysesOf(result).filter(({ error }) => !error);
  if (fitted.length === 0) return undefined;
  const restricted = fitted.filter(({ isRestricted }) => isRestricted).length;
  const isMixed = restricted > 0 && restricted < fitted.filter(({ logLik }) => logLik !== null).length;
  const kind = restricted > 0 && !isMixed ? " (REML)" : "";
  // A family has no σ², and under a variance function it is that of wherever the function happens to be 1.
  const isComparable = fitted.every(({ scaleRatio }) => !scaleRatio || Math.abs(Math.log10(scaleRatio)) < 3);
  const hasScale = isComparable && !result.errorParameters.some(({ of }) => of === "variance");
  const ratioCount = result.family ? +hasLikeRivals(result) : 1 + +hasScale;
  return {
    id: "analyses",
    title: "The analyses as a whole",
    columns: [
      ANALYSIS,
      ...[LOG_LIKELIHOOD, AIC, BIC].map((column) => ({ ...column, heading: column.heading + kind })),
      ...[VARIANCE_RATIO, SCALE_RATIO].slice(0, ratioCount),
    ],
    rows: fitted.map(({ name, logLik, aic, bic, isRestricted, varianceRatio, scaleRatio, coefficients }) => ({
      cells: [
        name,
        ...[logLik, aic, bic].map((value) =>
          figure("statistic", value, {
            reason: "its method has no likelihood",
            mark: isMixed && isRestricted ? RESTRICTED : undefined,
          }),
        ),
        ...[varianceRatio, scaleRatio]
          .slice(0, ratioCount)
          .map((value) =>
            figure("number", value, { reason: coefficients.find(({ reason }) => reason)?.reason ?? ARBITRARY }),
          ),
      ],
    })),
    notes: [
      ...(isMixed ? [`${RESTRICTED.symbol} By REML, and not to be compared with the others, which are by ML.`] : []),
      ...(restricted > 0 ? [REML_NOTE] : []),
    ],
  };
}
