// The tables of treated(x) and of instruments.
import { counted, levelText, pInWords, rounded, whole } from "../../core/phrases";
import type { AdoptionFigures, Average, FirstStage, Result } from "../../core/result";
import { type Cell, figure, type ReportColumn, type ReportTable } from "../table";
import { ESTIMATE, estimateCells, intervalCells, intervalColumns, P_VALUE, STANDARD_ERROR, TERM } from "./columns";
import { errorsNote } from "./means";

const EFFECT: ReportColumn = {
  ...ESTIMATE,
  heading: "Effect",
  help: "The treated rows' mean response, less what it would have been untreated.",
};

export const FIRST_STAGE_HELP =
  "How well the instruments predict the endogenous term, with the chosen standard errors. Under 10 is weak.";

const columnsOf = (first: ReportColumn, estimate: ReportColumn, { level }: Result) => [
  first,
  estimate,
  STANDARD_ERROR,
  ...intervalColumns(level),
  P_VALUE,
];

function rowOf(name: string, figures: Omit<Average, "name">): { cells: Cell[] } {
  const { p, reason } = figures;
  return { cells: [name, ...estimateCells(figures), ...intervalCells(figures), figure("p", p, { reason })] };
}

export function trendsInWords({ hypothesis, f, df1, df2, p, reason }: AdoptionFigures["before"]): string {
  if (f === null || p === null) return `Earlier trends cannot be tested: ${reason}.`;
  return `Test of earlier trends, that ${hypothesis.replace("The", "the")}: F(${df1}, ${df2}) = ${rounded(f)}, ${pInWords(p)}.`;
}

export function averageEffectTable(result: Result): ReportTable | undefined {
  const { adoption, coefficients, rows } = result;
  const effect = coefficients.find(({ term }) => term === adoption?.term);
  if (!adoption || !effect) return undefined;
  const { treatedRows, treatedClusters, before } = adoption;
  return {
    id: "effect",
    title: "Average effect on the treated",
    columns: columnsOf(TERM, EFFECT, result),
    rows: [rowOf(effect.term, effect)],
    notes: [
      `Over ${counted(treatedRows, "treated row")}, in ${whole(treatedClusters)} of ${counted(rows.clusters ?? 0, "cluster")}. It supposes that all would have moved alike without the treatment, and that none acted ahead of it.`,
      trendsInWords(before),
      errorsNote(result),
    ],
  };
}

export function sinceTable(result: Result): ReportTable | undefined {
  if (!result.adoption) return undefined;
  const { since, before, time } = result.adoption;
  const help = `Steps of ${time} since a group's first treated one, which is 0.`;
  return {
    id: "since",
    title: "Effect by time since adoption",
    columns: columnsOf({ heading: "Steps", help }, EFFECT, result),
    rows: [...before.steps, ...since].map((average) => rowOf(average.name, average)),
    notes: [
      "Later steps rest on the groups that adopted early.",
      ...(before.steps.length > 0
        ? [
            "Those before 0 come from the untreated rows alone, against earlier steps and any groups that are never treated.",
          ]
        : []),
    ],
  };
}

export function cohortsTable(result: Result): ReportTable | undefined {
  if (!result.adoption) return undefined;
  const { cohorts, time } = result.adoption;
  return {
    id: "cohorts",
    title: "Effect by time of adoption",
    columns: columnsOf({ heading: time, help: "When the groups were first treated." }, EFFECT, result),
    rows: cohorts.map((average) => rowOf(average.name, average)),
    notes: ["A cohort of a few groups has an interval that is too narrow."],
  };
}

function intervalInWords({ andersonRubin }: FirstStage, level: number): string[] {
  if (!andersonRubin) return [];
  const { lower, upper, reason } = andersonRubin;
  const name = `The ${levelText(level)} Anderson-Rubin interval, which holds however weak they are,`;
  return [
    lower === null || upper === null
      ? `${name} has no ends: ${reason}.`
      : `${name} is ${rounded(lower)} to ${rounded(upper)}.`,
  ];
}

/** It leads where the usual interval cannot be trusted. */
export function weakIntervalTable({ firstStage = [], coefficients, level }: Result): ReportTable | undefined {
  const [{ term = "", isWeak = false, andersonRubin = undefined } = {}] = firstStage;
  if (!isWeak || !andersonRubin) return undefined;
  const { estimate } = coefficients.find((each) => each.term === term) ?? {};
  return {
    id: "anderson-rubin",
    title: "Anderson-Rubin interval",
    columns: [TERM, ESTIMATE, ...intervalColumns(level)],
    rows: [{ cells: [term, figure("number", estimate), ...intervalCells(andersonRubin)] }],
    notes: ["The instruments are weak, so report this interval in place of the usual one."],
  };
}

export function firstStageTables(result: Result): ReportTable[] {
  const { firstStage = [], level } = result;
  return firstStage.map((stage) => {
    const { term, coefficients, f, df1, df2, reason } = stage;
    const name = firstStage.length > 1 ? "Sanderson and Windmeijer's F" : "F";
    const degrees = `${df1}${df2 === null ? "" : `, ${rounded(df2, 6)}`}`;
    const strength =
      f === null
        ? `The instruments have no F: ${reason}.`
        : `The instruments have ${name}(${degrees}) = ${rounded(f)}; under 10 is weak.`;
    return {
      id: "first-stage",
      title: `First stage: ${term}`,
      columns: columnsOf(
        { heading: "Instrument" },
        { ...ESTIMATE, help: `Its slope in the regression of ${term}.` },
        result,
      ),
      rows: coefficients.map((coefficient) => rowOf(coefficient.term, coefficient)),
      notes: [[strength, ...intervalInWords(stage, level)].join(" "), errorsNote(result)],
    };
  });
}

export function causeSentences({ adoption, firstStage = [], level }: Result): string[] {
  const stages = firstStage.flatMap((stage) => [
    stage.f === null
      ? ""
      : `The first stage's ${firstStage.length > 1 ? "Sanderson-Windmeijer " : ""}F for ${stage.term} was ${rounded(stage.f)}.`,
    ...(stage.isWeak ? intervalInWords(stage, level) : []),
  ]);
  if (!adoption) return stages;
  return [
    `Following Borusyak, Jaravel and Spiess (2024), the rest of the model was fitted to the untreated observations, and the effect is the mean of the ${counted(adoption.treatedRows, "treated observation")} less their predictions.`,
    trendsInWords(adoption.before),
  ];
}
