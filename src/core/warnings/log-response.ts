// Whether the regression would do better on logarithms, by Box and Cox's comparison of likelihoods.
import type { Design } from "../design/design";
import { withSlopesFollowing } from "../formula/random-terms";
import { readTerms, withVariable, writeTerms } from "../formula/terms";
import { deparse } from "../formula/expression";
import { parseFormula } from "../formula/formula";
import { regress, rFactorOf } from "../numeric/qr";
import { type Columns, total } from "../numeric/vectors";
import { listed, unquoted } from "../phrases";
import type { Remedy } from "../problems";

/** The gain in log-likelihood that makes a logarithm worth suggesting. */
const DECISIVE = 5;
/** It must also beat any other cure by this much. */
const TIE = 2;
/** Logarithms are tried for regressors that span this ratio, and for no more of them than this. */
const [WIDE, MOST_REGRESSORS] = [10, 5];

function logLikelihood(x: Columns, y: Float64Array): number {
  return (-y.length / 2) * Math.log(regress(rFactorOf([...x, y])).residualSquares);
}

function spansWidely(values: Float64Array): boolean {
  const least = values.reduce((a, b) => Math.min(a, b));
  return least > 0 && values.some((value) => value > WIDE * least);
}

export interface LogHint {
  readonly sentence: string;
  readonly remedies: readonly Remedy[];
}

/** Suggests logarithms, where they fit decisively better. `gainToBeat` is that of another cure. */
export function logHint(
  { model, layout, offset, response, terms, names, x, y }: Design,
  gainToBeat = 0,
): LogHint | undefined {
  const isPlain = !model.weights && !model.knownVariance && parseFormula(model.formula).absorbed.length === 0;
  if (!isPlain || offset || response.kind !== "name" || y.some((value) => value <= 0)) return undefined;
  const logs = y.map(Math.log);
  const onLogs = (columns: Columns) => logLikelihood(columns, logs) - total(logs);
  const wide = terms
    .filter(({ variables, columns }) => variables.length === 1 && variables[0].kind === "name" && columns.length === 1)
    .map(({ columns }) => columns[0])
    .filter((j) => spansWidely(x[j]));
  let best = { x, logLikelihood: onLogs(x), logged: [] as string[] };
  for (const j of wide.slice(0, MOST_REGRESSORS)) {
    const columns = best.x.with(j, x[j].map(Math.log));
    const tried = { x: columns, logLikelihood: onLogs(columns), logged: [...best.logged, names[j]] };
    if (tried.logLikelihood > best.logLikelihood + DECISIVE) best = tried;
  }
  if (best.logLikelihood < logLikelihood(x, y) + Math.max(DECISIVE, gainToBeat + TIE)) return undefined;
  const logOf = (name: string) => `log(${name})`;
  const regressors = best.logged.length > 0 ? `, with ${listed(best.logged.map(logOf))} on the right,` : "";
  const sentence = `Taking ${logOf(deparse(response))} as the response${regressors} fits far better than the present formula, and may be the real cure.`;
  const written = readTerms(model.formula, layout.frame.table.names);
  if (!written) return { sentence, remedies: [] };
  const logged = best.logged.reduce((all, name) => withVariable(all, name, logOf(name)), written);
  const formula = writeTerms(withSlopesFollowing(written, { ...logged, response: logOf(written.response) }));
  const label = `Take the logarithm of ${listed([deparse(response), ...best.logged].map(unquoted))}`;
  return { sentence, remedies: [{ label, patch: { formula } }] };
}
