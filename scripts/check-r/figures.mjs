// Takes the figures from a finished R script, and measures how far Aitken's are from them.

/** Appended to a script, it writes the figures to `path`. */
export const report = (path, also = {}) => `
writeLines(jsonlite::toJSON(digits = NA, na = "null", list(
  coefficients = data.frame(coefficients, row.names = NULL), vcov = unname(covariance), figures = as.list(figures),
  mmrm = if (exists("second")) list(estimate = (if (inherits(second, "mmrm")) head else tail)(coef(second), length(estimate)), logLik = c(logLik(second))),
  notCompared = if (exists("not_compared")) not_compared else list(),
  also = list(${Object.values(also).map(({ r }) => `as.numeric({${r}})`)}),
  parameters = if (exists("p")) unname(p), tests = if (exists("tests")) data.frame(hypothesis = rownames(tests), tests, row.names = NULL)
)), ${JSON.stringify(path)}, useBytes = TRUE)
`;

/** Closed forms; loops that both sides run to 1e-8; and searches, which are held to what R's optimisers reach. */
const [EXACT, ITERATED, SEARCHED] = [1e-8, 1e-6, 2e-4];

export function toleranceOf({ fit }) {
  if (fit.minimum || fit.optimisation?.points) return SEARCHED;
  return fit.optimisation?.rounds || fit.design.outcome || fit.adoption ? ITERATED : EXACT;
}

/** Each of Aitken's figures with R's, and the `size` of their difference on the figure's own scale. */
export function differences({ result }, r, also = {}) {
  const all = [];
  const hold = (name, ours, theirs, scale = Math.abs(ours)) => {
    if (ours !== null)
      all.push({ name, ours, theirs, size: ours === theirs ? 0 : Math.abs(ours - (theirs ?? NaN)) / scale });
  };
  // A tail probability moves by about its logarithm times its statistic's relative change.
  const holdP = (name, ours, theirs) =>
    hold(name, ours, theirs, 1e-280 + 10 * ours * Math.max(1, -Math.log(ours || 1)));
  const { coefficients, vcov, errorParameters } = result;
  const [hasSameErrors, hasSameTests] = [!r.notCompared.includes("se"), r.notCompared.length === 0];
  hold("coefficients", coefficients.length, r.coefficients.length);
  coefficients.forEach(({ term, estimate, se, df, p, lower, upper }, j) => {
    const theirs = r.coefficients[j] ?? {};
    const scale = Math.max(Math.abs(estimate), se);
    hold(`${term}, estimate`, estimate, theirs.estimate, scale);
    if (se === null) return;
    if (hasSameErrors) hold(`${term}, se`, se, theirs.se);
    if (!hasSameTests) return;
    hold(`${term}, df`, df, theirs.df);
    holdP(`${term}, p`, p, theirs.p);
    // The bootstrap's script gives p alone.
    if (result.standardErrors.type !== "wild-bootstrap") {
      hold(`${term}, lower`, lower, theirs.lower, scale + (upper - lower));
      hold(`${term}, upper`, upper, theirs.upper, scale + (upper - lower));
    }
    for (let k = 0; k < j; k++) hold(`vcov[${j}][${k}]`, vcov[j][k], r.vcov[j]?.[k], 2 * se * coefficients[k].se);
  });
  hold("sigma", result.sigma, r.figures.sigma[0]);
  // fixest has no restricted likelihood, so its script gives the within R² instead.
  const within = r.figures.within_r_squared?.[0];
  if (within !== undefined) hold("within R²", result.withinRSquared, within);
  for (const name of within === undefined ? ["logLik", "aic", "bic"] : []) {
    const restricted = r.figures[`${name}_reml`]?.[0];
    const [ours, theirs] =
      restricted === undefined ? [(result.ml ?? result)[name], r.figures[name]?.[0]] : [result[name], restricted];
    hold(name, ours, theirs, name === "logLik" ? 1 : 2);
  }
  // The likelihood is flat at its top, so its parameters are found less exactly than what follows from them.
  errorParameters.forEach(({ name, estimate }, k) =>
    hold(name, estimate, r.parameters[k], 5 * Math.max(Math.abs(estimate), 0.1)),
  );
  if (r.mmrm.estimate) {
    hold("logLik, by the second opinion", result.logLik, r.mmrm.logLik[0], 1);
    coefficients.forEach(({ term, estimate, se }, j) =>
      hold(`${term}, by the second opinion`, estimate, r.mmrm.estimate[j], Math.max(Math.abs(estimate), se)),
    );
  }
  const tested = Array.isArray(r.tests) ? r.tests : [];
  for (const test of [...(result.tests ?? []), ...result.anova, ...(result.overall ? [result.overall] : [])]) {
    const theirs = tested.find(({ hypothesis }) => hypothesis === test.hypothesis);
    if (!hasSameErrors || test.p === null || (!theirs && test.df1 === 1 && !result.tests?.includes(test))) continue;
    hold(`${test.hypothesis}, F`, test.f, theirs?.f, 4 * Math.max(test.f, 1));
    if (!hasSameTests) continue;
    for (const name of ["df1", "df2"]) hold(`${test.hypothesis}, ${name}`, test[name], theirs?.[name]);
    holdP(`${test.hypothesis}, p`, test.p, theirs?.p);
  }
  Object.entries(also).forEach(([name, { ours, scales }], k) => {
    const units = scales?.(result) ?? [];
    const values = [ours(result)].flat();
    hold(`${name}, count`, values.length, r.also[k].length);
    values.forEach((value, j) => hold(`${name}[${j}]`, value, r.also[k][j], units[j]));
  });
  return all;
}
