// A model beside its further models: all that the regression table needs besides their results.
import type { Analysis } from "../analysis/analysis";
import { standardErrorsInWords } from "../analysis/settings";
import { responseInWords } from "../design/outcome";
import { isSameFit, unusedName } from "../editing/pins";
import { type Model, standalone } from "../model/model";
import { AitkenError, attempt } from "../problems";
import type { Progress } from "../progress";
import type { ModelColumn, Result } from "../result";
import { comparableLikelihoods, haveSameRows } from "./likelihoods";
import { modelTestsOf, type NamedAnalysis } from "./model-tests";

const MAIN_NAME = "Main model";

function described({ design, standardErrors, model }: Analysis) {
  const groupings = new Set(design.random.map(({ group }) => group));
  return {
    response: responseInWords(design.response, design.outcome),
    terms: design.terms.map(({ label, columns }) => ({ label, coefficients: columns.map((j) => design.names[j]) })),
    absorbed: design.inputs.absorbed.map(({ label }) => label),
    random: design.random.flatMap(({ group, names }) => names.map((effect) => ({ group, effect }))),
    groups:
      design.rows.groups ??
      (design.random.length > 0 && groupings.size === 1 ? design.random[0].levels.names.length : undefined),
    standardErrors: standardErrorsInWords(standardErrors, model),
  };
}

/** `analyse` fits a further model, and `resultOf` completes it. One that cannot be fitted leaves the others standing. */
export function sideBySide(
  main: Analysis,
  analyse: (model: Model) => Analysis,
  resultOf: (analysis: Analysis) => Result,
  progress: Progress,
): Pick<Result, "models" | "modelTests" | "sideBySide"> {
  const { models: further = [], regressionTable: style = {} } = main.model;
  const outcomes = further.map((own) =>
    attempt(() => {
      const analysis = analyse(standalone(main.model, own));
      return { analysis, result: resultOf(analysis) };
    }),
  );
  const fitted: (NamedAnalysis & Pick<ModelColumn, "index">)[] = [];
  outcomes.forEach((outcome, index) => {
    if (outcome instanceof AitkenError) return;
    fitted.push({ name: unusedName(further[index].name, fitted), analysis: outcome.analysis, index });
  });
  const isAmongThem = fitted.some(({ index = 0 }) => isSameFit(main.asked, further[index]));
  const own = isAmongThem ? [] : [{ name: unusedName(style.name ?? MAIN_NAME, fitted), analysis: main }];
  const shown = [...fitted, ...own];
  const analyses = shown.map(({ analysis }) => analysis);
  const likelihoods = comparableLikelihoods(analyses, progress);
  return {
    models: outcomes.map((outcome, index) => ({
      name: further[index].name,
      ...(outcome instanceof AitkenError ? { error: outcome.problem } : outcome.result),
    })),
    modelTests: modelTestsOf([...own, ...fitted], progress),
    sideBySide: {
      columns: shown.map(({ analysis, ...place }, k) => ({ ...place, ...described(analysis), ...likelihoods.fits[k] })),
      haveSameRows: analyses.every((analysis) => haveSameRows(analyses[0], analysis)),
      notes: likelihoods.notes,
      style,
    },
  };
}
