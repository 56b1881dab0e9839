// The residual tests, on the whitened regression, so that they show whether the error model did its job.
import { PERFECT } from "../fit/figures";
import type { Fit } from "../fit/fit";
import { stands } from "../fit/twin";
import { once } from "../numeric/vectors";
import { ARBITRARY } from "../phrases";
import { AitkenError, attempt } from "../problems";
import type { Progress } from "../progress";
import type { Diagnostic, DiagnosticName, Result } from "../result";
import type { StandardErrors } from "../standard-errors/standard-errors";
import { leaveOut } from "./auxiliary";
import { egger, poolsOneMean } from "./egger";
import { groupsWithLevels, hausman } from "./hausman";
import { lackOfFit } from "./lack-of-fit";
import { breuschGodfrey, durbinWatson, ljungBox, Series, unlessCorrelatedByFit } from "./serial";
import { breuschPagan, white } from "./spread";
import { leftOutResiduals, normality, outlyingGroup, spreadByFitted } from "./unordered";
import { wooldridge } from "./wooldridge";

export type Tests = { [Name in DiagnosticName]?: () => Diagnostic };

function testsWithoutOrder(fit: Fit): Tests {
  if (fit.covariance.isOrdered || fit.absorber) return {};
  const residuals = once(() => leftOutResiduals(fit));
  const hasGroups = fit.covariance.random !== undefined || fit.design.layout.groupCount > 1;
  return {
    spread: () => spreadByFitted(fit, residuals()),
    normality: () => normality(residuals()),
    ...(hasGroups && { outlyingGroup: () => outlyingGroup(fit) }),
  };
}

export function residualTests(standardErrors: StandardErrors): Tests {
  const { fit } = standardErrors;
  const ordered = () =>
    fit.covariance.isOrdered
      ? fit
      : leaveOut("this correlation gives the rows no order, and the test would depend on an arbitrary one");
  const whole = (tested: Fit) =>
    tested.absorber
      ? leaveOut("absorbed effects leave the residuals of a level correlated, whatever the errors are")
      : tested;
  const series = once(() => new Series(whole(ordered())));
  const uncorrelated = once(() => unlessCorrelatedByFit(series()));
  const width = fit.coefficients.length;
  const caveat =
    width >= 10 && width ** 2 > fit.observations
      ? "; with this many coefficients for the rows, its χ² is only a rough guide"
      : "";
  const asymptotic = (test: Diagnostic) => ({ ...test, convention: test.convention + caveat });
  const order = fit.design.layout.clock.time ? "" : "; with no Time, it tests the file's order";
  const serial = (test: Diagnostic) => ({ ...test, convention: test.convention + order });
  const groups = groupsWithLevels(fit);
  return {
    ...(poolsOneMean(fit) && { egger: () => egger(fit) }),
    durbinWatson: () => serial(durbinWatson(series())),
    breuschGodfrey: () => serial(asymptotic(breuschGodfrey(uncorrelated()))),
    ljungBox: () => serial(asymptotic(ljungBox(uncorrelated()))),
    ...(fit.absorber && { wooldridge: () => wooldridge(fit) }),
    breuschPagan: () => asymptotic(breuschPagan(ordered())),
    white: () => asymptotic(white(ordered())),
    ...testsWithoutOrder(fit),
    lackOfFit: () => lackOfFit(whole(fit)),
    ...(groups && { hausman: () => hausman(standardErrors, groups) }),
  };
}

export function diagnosticsOf(
  standardErrors: StandardErrors,
  progress: Progress,
  testsFor = residualTests,
): Pick<Result, "diagnostics" | "diagnosticsLeftOut"> {
  const diagnostics: { [Name in DiagnosticName]?: Diagnostic } = {};
  const diagnosticsLeftOut: { [Name in DiagnosticName]?: string } = {};
  const { fit } = standardErrors;
  const tests = Object.entries(testsFor(standardErrors)) as [DiagnosticName, () => Diagnostic][];
  const twin = standardErrors.twin && testsFor(standardErrors.twin);
  tests.forEach(([name, test], done) => {
    progress({ task: "Testing the residuals", done, total: tests.length });
    const outcome = attempt(() => {
      if (fit.isPerfect) leaveOut(PERFECT);
      const found = test();
      if (!Number.isFinite(found.statistic + found.p)) leaveOut("there are too few rows for it");
      return stands(found.statistic, twin?.[name]?.().statistic, Math.max(1, found.statistic))
        ? found
        : leaveOut(ARBITRARY);
    });
    if (outcome instanceof AitkenError) diagnosticsLeftOut[name] = outcome.message;
    else diagnostics[name] = outcome;
  });
  return { diagnostics, diagnosticsLeftOut };
}
