// R for the other columns of the regression table, and for the tests between those that nest.
import type { Analysis } from "../../core/analysis/analysis";
import { sideBySide } from "../../core/comparison/side-by-side";
import { isSameFit } from "../../core/editing/pins";
import { type Model, patched, standalone } from "../../core/model/model";
import { AitkenError, attempt } from "../../core/problems";
import type { Progress } from "../../core/progress";
import type { ModelTest } from "../../core/result";
import { call, comment, local, number, string } from "./syntax";

interface Writers {
  analyse(model: Model): Analysis;
  /** A whole script, and one that ends in the log-likelihood. */
  whole(analysis: Analysis): string;
  likelihood(analysis: Analysis): string;
}

const RATIO_TEST = `# With one parameter on the edge of its range, p is from an equal mixture of two chi-squared distributions.
ratio_test <- function(simpler, larger, df, on_edge, aitken) {
  chi_square <- max(0, 2 * (by_ml[[larger]] - by_ml[[simpler]]))
  c(chi_square = chi_square, df = df, p = mean(pchisq(chi_square, df - c(0, on_edge), lower.tail = FALSE)), aitken = aitken)
}`;

const BY_ML = { method: "ml", iterate: null, standardErrors: null, means: null, tests: null, models: null } as const;

function testsCode(tests: readonly ModelTest[], modelOf: (name: string) => Model, writers: Writers): string[] {
  if (tests.length === 0) return [];
  const likelihoods = [...new Set(tests.flatMap(({ a, b }) => [a, b]))].map((name) => {
    const refit = attempt(() => writers.analyse(patched(modelOf(name), BY_ML)));
    return `by_ml[[${string(name)}]] <- ${refit instanceof AitkenError ? "NA" : local([writers.likelihood(refit)])}`;
  });
  const rows = tests.map(({ a, b, df, isMixture = false, chiSquare }) => {
    const aitken = number(Number(chiSquare?.toPrecision(8)));
    const test = call("ratio_test", [string(a), string(b), String(df), isMixture ? "TRUE" : "FALSE", aitken]);
    return `${string(`${b} against ${a}`)} = ${test}`;
  });
  return [
    "by_ml <- list()",
    ...likelihoods,
    RATIO_TEST,
    `model_tests <- ${call("rbind", rows, true)}`,
    "print(model_tests)",
  ];
}

export function furtherModelsCode(main: Analysis, writers: Writers, progress: Progress) {
  const further = main.model.models ?? [];
  if (further.length === 0) return { models: [], tests: [] };
  const { modelTests = [], sideBySide: table } = sideBySide(main, writers.analyse, ({ result }) => result, progress);
  const modelOf = (name: string) => {
    const index = table?.columns.find((column) => column.name === name)?.index;
    return index === undefined ? main.model : standalone(main.model, further[index]);
  };
  const models = further
    .filter((own) => !isSameFit(main.asked, own))
    .flatMap((own) => {
      const analysis = attempt(() => writers.analyse(standalone(main.model, own)));
      if (analysis instanceof AitkenError) return [comment(`${own.name} is left out. ${analysis.message}`)];
      return [`writeLines(c("", ${string(own.name)}))`, `invisible(${local([writers.whole(analysis)])})`];
    });
  const tested = modelTests.filter(({ chiSquare }) => chiSquare !== null);
  return { models, tests: testsCode(tested, modelOf, writers) };
}
