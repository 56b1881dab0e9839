// R for the Wald tests: the model's own hypotheses, the table of terms, and all terms at once.
import type { Analysis } from "../../core/analysis/analysis";
import { withLevelsAsFitted } from "../../core/design/spelled-levels";
import type { Arithmetic } from "../../core/formula/equations";
import { parseHypothesis } from "../../core/formula/hypothesis";
import type { InR } from "../../core/standard-errors/estimator";
import { termHypotheses } from "../../core/tests/term-hypotheses";
import { block, call, indices, number, numbers, string, vector } from "./syntax";

/** A hypothesis with more would drown the script. */
const MOST_WEIGHTS = 2000;

function waldCode({ jointTest = [], ownP }: InR): string {
  return block("wald <- function(R, r = numeric(nrow(R)))", [
    "independent <- with(qr(t(R)), pivot[seq_len(rank)])",
    "R <- R[independent, , drop = FALSE]",
    "z <- drop(R %*% estimate) - r[independent]",
    "V <- R %*% covariance %*% t(R)",
    "z <- z / sqrt(diag(V))",
    "f <- sum(z * solve(cov2cor(V), z, tol = 0)) / nrow(R)",
    ...jointTest,
    `c(f = f, df1 = nrow(R), df2 = df, p = ${ownP?.("R", "r[independent]") ?? "pf(f, nrow(R), df, lower.tail = FALSE)"})`,
  ]);
}

const DELTA = `# The delta method tests a function of the coefficients b1, b2, ... as its tangent at the estimates.
delta <- function(g) {
  b <- setNames(c(estimate), paste0("b", seq_along(estimate)))
  value <- eval(deriv(g, names(b)), as.list(b))
  R <- attr(value, "gradient")
  print(c(estimate = c(value), se = sqrt(drop(R %*% covariance %*% t(R)))))
  wald(R, drop(R %*% b) - c(value))
}`;

function arithmeticCode(node: Arithmetic): string {
  if (node.kind === "number") return number(node.value);
  if (node.kind === "coefficient") return `b${node.index + 1}`;
  if (node.kind === "call") return `${node.name}(${arithmeticCode(node.argument)})`;
  const side = (inner: Arithmetic) => (inner.kind === "binary" ? `(${arithmeticCode(inner)})` : arithmeticCode(inner));
  return `${side(node.left)} ${node.operator} ${side(node.right)}`;
}

/** Defines `tests`, a row for each test that Aitken has a figure for. */
export function testsCode({ model, design, fit, result }: Analysis, standardErrors: InR): string[] {
  const zeros = (columns: readonly number[]) => [`diag(length(estimate))[${indices(columns)}, ]`];
  const hypotheses = termHypotheses(fit, result.anovaType);
  const ofTerm = (k: number) => {
    const { columns } = design.terms[k];
    const { restrictions } = hypotheses[k];
    const isOwn =
      restrictions.length === columns.length &&
      restrictions.every((weights) => weights.every((weight, j) => weight === 0 || columns.includes(j)));
    if (isOwn) return columns.length > 1 ? zeros(columns) : undefined;
    if (restrictions.length * design.x.length > MOST_WEIGHTS) return undefined;
    const rows = restrictions.map((weights) => numbers([...weights]));
    return [call("rbind", rows)];
  };
  const all = design.terms.flatMap(({ columns }) => columns);
  const own = (hypothesis: string) => {
    const parsed = parseHypothesis(withLevelsAsFitted(design, hypothesis), design.names);
    if ("nonlinear" in parsed) return call("delta", [`~ ${arithmeticCode(parsed.nonlinear)}`]);
    const { restrictions } = parsed;
    const rows = restrictions.map(({ weights }) => numbers(weights));
    return call("wald", [call("rbind", rows), vector(restrictions.map(({ value }) => number(value)))]);
  };
  const tests = [
    ...(result.tests ?? []).map((test) => ({ ...test, code: own(test.hypothesis) })),
    ...result.anova.flatMap((test, k) => {
      const args = ofTerm(k);
      return args ? [{ ...test, code: call("wald", args) }] : [];
    }),
    ...(result.overall && all.length > 1 ? [{ ...result.overall, code: call("wald", zeros(all)) }] : []),
  ].filter(({ p }) => p !== null);
  // The means take their degrees of freedom from the same function.
  if (tests.length === 0) return model.means?.length && standardErrors.jointTest ? [waldCode(standardErrors)] : [];
  const rows = tests.map(({ hypothesis, code }) => `${string(hypothesis)} = ${code}`);
  return [
    waldCode(standardErrors),
    ...(tests.some(({ deltaMethod }) => deltaMethod) ? [DELTA] : []),
    `# A term's hypothesis is that of car::Anova(type = ${result.anovaType}), as weights on the coefficients.`,
    `tests <- ${call("rbind", rows, true)}`,
    "print(tests)",
  ];
}
