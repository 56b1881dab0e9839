// R for a family with random terms: lme4 where it has Aitken's quadrature, and otherwise glmmTMB, whose Laplace's
// approximation takes the observed curvature as Aitken's does.
import type { Analysis } from "../../core/analysis/analysis";
import type { Outcome } from "../../core/design/outcome";
import { coefficientDirections } from "../../core/fit/fit";
import type { Fitting } from "../../core/procedures/procedure";
import type { InR } from "../../core/standard-errors/estimator";
import { familyCode, weightsAndOffset } from "./families";
import type { Estimation } from "./fitting";
import { parametersCode } from "./parameters";
import { spreadsCode, withRandomTerms } from "./random";
import { formulaCode } from "./rows";
import type { Script } from "./script";
import type { Errors } from "./structures";
import { call, comment, numbers } from "./syntax";

/** glmer takes no more. */
const MOST_POINTS = 100;

type Package = Pick<Fitting, "code" | "covariance" | "logLikelihood" | "caveat">;

function byGlmer(
  script: Script,
  { family }: Outcome,
  errors: Errors,
  shared: (string | undefined)[],
  points: number,
): Package {
  script.packages.add("lme4");
  const control = 'control = glmerControl(optimizer = "bobyqa", tolPwrss = 1e-12, optCtrl = list(rhoend = 1e-9))';
  const saturated = `with(list(y = getME(fit, "y"), mu = getME(fit, "y"), trials = weights(fit)), ${family.inR.density})`;
  return {
    code: [
      `fit <- ${call("glmer", [...shared, `nAGQ = ${Math.min(points, MOST_POINTS)}`, control])}`,
      "estimate <- fixef(fit)",
      parametersCode(errors.given),
      ...spreadsCode(errors.random, (group) => `VarCorr(fit)$${group}`),
      comment("Under quadrature, glmer leaves this out of its log-likelihood."),
      `saturated <- sum(${saturated})`,
    ],
    covariance: "as.matrix(vcov(fit))",
    logLikelihood: "logLik(fit) + saturated",
  };
}

function byTmb(
  script: Script,
  { family }: Outcome,
  errors: Errors,
  shared: (string | undefined)[],
  points: number,
): Package {
  script.packages.add("glmmTMB");
  return {
    code: [
      `fit <- ${call("glmmTMB", shared)}`,
      "estimate <- fixef(fit)$cond",
      parametersCode(errors.given),
      ...spreadsCode(errors.random, (group) => `VarCorr(fit)$cond$${group}`),
      ...(family.hasTheta ? ["p <- c(p, theta = sigma(fit))"] : []),
    ],
    covariance: "vcov(fit)$cond",
    logLikelihood: "logLik(fit)",
    caveat:
      points > 1
        ? "glmmTMB takes Laplace's approximation where Aitken takes quadrature, which is closer. So their figures differ a little."
        : undefined,
  };
}

function standardErrorsOf({ fit, standardErrors }: Analysis, covariance: string): InR {
  const degrees = coefficientDirections(fit).map((direction) => fit.degreesOf?.(direction) ?? Infinity);
  const reason = "No package has this sandwich for such a model, so R's standard errors are the likelihood's.";
  return {
    code: [
      `covariance <- ${covariance}`,
      comment("Aitken's degrees of freedom, which count the groups. The package's own tests take them to be infinite."),
      `df <- ${numbers(degrees)}`,
    ],
    jointTest: ["df <- min(df[colSums(abs(R)) > 1e-8 * max(abs(R))])"],
    unlike: standardErrors.kind.isRobust ? { figures: ["se", "df"], reason, repeats: "model" } : undefined,
  };
}

export function byMixedFamily(script: Script, analysis: Analysis, errors: Errors): Estimation | undefined {
  const { design, optimisation } = analysis.fit;
  const { outcome } = design;
  if (!outcome || errors.random.length === 0) return undefined;
  const formula = formulaCode(script);
  const shared = [
    withRandomTerms(formula.text, errors.random),
    "data",
    familyCode(outcome),
    ...weightsAndOffset(script, errors),
  ];
  const points = optimisation?.points ?? 1;
  const isGlmers = points > 1 && !outcome.family.hasTheta && !errors.known;
  const own = (isGlmers ? byGlmer : byTmb)(script, outcome, errors, shared, points);
  return {
    fitting: {
      ...own,
      code: [...formula.code, ...own.code],
      sigma: "1",
      isByMl: true,
      whitened: () => ({ name: "fit", code: [] }),
    },
    standardErrors: standardErrorsOf(analysis, own.covariance),
  };
}
