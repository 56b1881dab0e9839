// R for the Wald tests: the model's own hypotheses, each term of several columns, and all terms at once.
import type { Analysis } from "../../core/analysis/analysis";
import { parseHypothesis } from "../../core/formula/hypothesis";
import type { InR } from "../../core/standard-errors/estimator";
import { block, call, indices, number, string, vector } from "./syntax";

function waldCode({ jointTest = [] }: InR): string {
  return block("wald <- function(R, r = numeric(nrow(R)))", [
    "independent <- with(qr(t(R)), pivot[seq_len(rank)])",
    "R <- R[independent, , drop = FALSE]",
    "z <- drop(R %*% estimate) - r[independent]",
    "V <- R %*% covariance %*% t(R)",
    "z <- z / sqrt(diag(V))",
    "f <- sum(z * solve(cov2cor(V), z, tol = 0)) / nrow(R)",
    ...jointTest,
    "c(f = f, df1 = nrow(R), df2 = df, p = pf(f, nrow(R), df, lower.tail = FALSE))",
  ]);
}

/** Defines `tests`, a row for each test that Aitken has a figure for. */
export function testsCode({ design, result }: Analysis, standardErrors: InR): string[] {
  const zeros = (columns: readonly number[]) => [`diag(length(estimate))[${indices(columns)}, ]`];
  const columnsOf = (label: string) => design.terms.find((term) => term.label === label)?.columns ?? [];
  const all = design.terms.flatMap(({ columns }) => columns);
  const own = (hypothesis: string) => {
    const restrictions = parseHypothesis(hypothesis, design.names);
    const rows = restrictions.map(({ weights }) => call("c", weights.map(number)));
    return [call("rbind", rows), vector(restrictions.map(({ value }) => number(value)))];
  };
  const tests = [
    ...(result.tests ?? []).map((test) => ({ ...test, args: own(test.hypothesis) })),
    ...result.termTests
      .filter(({ hypothesis }) => columnsOf(hypothesis).length > 1)
      .map((test) => ({ ...test, args: zeros(columnsOf(test.hypothesis)) })),
    ...(result.overall && all.length > 1 ? [{ ...result.overall, args: zeros(all) }] : []),
  ].filter(({ p }) => p !== null);
  if (tests.length === 0) return [];
  const rows = tests.map(({ hypothesis, args }) => `${string(hypothesis)} = ${call("wald", args)}`);
  return [waldCode(standardErrors), `tests <- ${call("rbind", rows, true)}`, "print(tests)"];
}
