// The restricted wild cluster bootstrap: CR1's statistics, referred to their own distribution under random signs.
import type { Fit } from "../fit/fit";
import { LIMITS } from "../limits";
import type { StandardErrorsSpec } from "../model/model";
import { forwardSolve, rFactorOf } from "../numeric/qr";
import { once } from "../numeric/vectors";
import { counted, quoted, rounded, whole } from "../phrases";
import { AitkenError, type Problem } from "../problems";
import { basisAcrossClusters, levelsAcrossClusters } from "./absorbed-basis";
import { cr1, oneWay } from "./clustered";
import { betterForFew, CLUSTER, clusterColumns, type Clusters, clustersOf } from "./clusters";
import type { Estimator, InR, RContext, StandardErrorsKind } from "./estimator";
import { rejects, SignFlips, Signs } from "./sign-flips";

const [DRAWS, SEED] = [9999, 1];
/** A simulation averages over many samples, so each needs fewer draws. */
const DRAWS_IN_SIMULATION = 1200;

function refuseUnsuited(spec: StandardErrorsSpec, fit: Fit, clusters: Clusters, signs: Signs): void {
  const { design } = fit;
  const [useCr2] = betterForFew(spec);
  const width = design.x.length;
  const across = levelsAcrossClusters(fit, clusters);
  const effects = across > 0 ? `, ${counted(across, "absorbed level")} that cut across the clusters,` : "";
  if (4 * signs.count * clusters.count * width * (width + across) > LIMITS.clusterOperations)
    throw new AitkenError(
      "too-large",
      `${counted(signs.count, "draw")} would take too long for ${counted(width, "coefficient")}${effects} and ${counted(clusters.count, "cluster")}. Use fewer draws or fewer terms, or clustered standard errors.`,
      { field: "standardErrors", remedies: across > LIMITS.coefficients ? [] : [useCr2] },
    );
}

function coarseP(spec: StandardErrorsSpec, { column, count }: Clusters, signs: Signs, level: number): Problem[] {
  const smallest = 2 ** (1 - count);
  if (!rejects(smallest, level)) {
    const message = `${quoted(column)} has only ${counted(count, "cluster")}, so the bootstrap's p cannot be below ${rounded(smallest)}. No test can reject at ${rounded(1 - level)}, however large the effect, and the intervals have no ends. CR2 gives tests and intervals with this few.`;
    return [{ code: "few-clusters", message, field: "standardErrors", remedies: betterForFew(spec).slice(0, 1) }];
  }
  if (signs.isComplete || signs.count * (1 - level) >= 9.9) return [];
  const message = `${counted(signs.count, "draw")} are too few for tests at ${rounded(1 - level)}: p and the intervals depend much on the seed. Use more.`;
  return [{ code: "few-draws", message, field: "standardErrors" }];
}

function prepare(spec: StandardErrorsSpec, fit: Fit): Estimator {
  const clusters = clustersOf(fit, clusterColumns(spec, fit.design.model)[0]);
  const draws = Number(spec.draws ?? DRAWS);
  const seed = Number(spec.seed ?? SEED);
  const signs = new Signs(clusters.count, draws, seed);
  refuseUnsuited(spec, fit, clusters, signs);
  const regression = fit.regression();
  const basis = [...regression.basis(), ...basisAcrossClusters(fit, clusters)];
  const flips = once(() => new SignFlips(basis, regression.residuals, clusters, signs));
  const plain = oneWay(fit, clusters, 1);
  const patterns = signs.isComplete
    ? `all ${whole(2 ** clusters.count)} patterns of signs`
    : `${counted(draws, "draw")}, seed ${seed}`;
  return {
    ...plain,
    convention: `${plain.convention}, with p and intervals from the wild cluster bootstrap (${patterns})`,
    words: {
      ...plain.words,
      isResampled: true,
      distribution: `the wild cluster bootstrap with the null imposed and Rademacher weights (${patterns})`,
      jointTest: "Wald F statistics, referred to the same bootstrap",
    },
    ownTest: (direction) => flips().along(direction),
    test({ directions, misses, contrasts, statistic }) {
      const p = flips().jointP(contrasts, forwardSolve(rFactorOf(directions), misses));
      return { f: statistic / contrasts.length, df2: clusters.count - 1, p };
    },
    scoresAlong: undefined,
    redrawn(residuals, ownSeed) {
      const fewer = new Signs(clusters.count, Math.min(draws, DRAWS_IN_SIMULATION), ownSeed);
      const drawn = new SignFlips(basis, residuals, clusters, fewer);
      return { spread: (direction) => drawn.spread(direction), ownTest: (direction) => drawn.along(direction) };
    },
    warningsAt: (level) => coarseP(spec, clusters, signs, level),
  };
}

function inR(spec: StandardErrorsSpec, r: RContext): InR {
  const fit = r.whitened(true);
  const draws = Number(spec.draws ?? DRAWS);
  const isComplete = 2 ** (r.result.rows.clusters ?? Infinity) <= draws;
  const signs = isComplete
    ? "signs <- t(expand.grid(rep(list(c(1, -1)), nlevels(cluster))))"
    : `# R draws other signs than Aitken does, so p agrees only to within about ${rounded(1 / Math.sqrt(draws), 1)}.
set.seed(${Number(spec.seed ?? SEED) % 2 ** 31})
signs <- matrix(sample(c(1, -1), nlevels(cluster) * ${draws}, replace = TRUE), nlevels(cluster))
signs[, 1] <- 1  # the data themselves`;
  const bootstrap = `# The wild cluster bootstrap of R b = r, with the null imposed. Aitken's intervals hold each r that it does not reject.
bootstrap <- function(R, r) {
  Q <- qr.Q(${fit}$qr)[, seq_len(${fit}$rank), drop = FALSE]
  loadings <- Q %*% backsolve(qr.R(${fit}$qr), t(${r.padded("R")}), k = ncol(Q), transpose = TRUE)
  restricted <- drop(residuals(${fit}) + loadings %*% solve(crossprod(loadings), R %*% estimate - r))
  statistic <- function(errors) {
    miss <- crossprod(loadings, errors)
    sum(miss * solve(crossprod(rowsum(loadings * drop(errors - Q %*% crossprod(Q, errors)), cluster)), miss, tol = 0))
  }
  mean(apply(signs, 2, function(sign) statistic(sign[cluster] * restricted)) >= statistic(restricted) * (1 - 1e-9))
}`;
  return {
    code: [...cr1.inR(spec, { ...r, whitened: () => fit }).code, signs, bootstrap],
    ownP: (restrictions, values) => `bootstrap(${restrictions}, ${values})`,
  };
}

export const wildBootstrap: StandardErrorsKind = {
  type: "wild-bootstrap",
  label: "Wild cluster bootstrap",
  help: "For few clusters: CR1's standard errors, with p and intervals from random signs for the clusters.",
  fields: [
    CLUSTER,
    {
      name: "draws",
      kind: "count",
      label: "Draws",
      help: `How many patterns of signs are drawn; by default ${whole(DRAWS)}. If there are no more than that, all are used.`,
      least: 1,
      most: 1_000_000,
      optional: true,
    },
    {
      name: "seed",
      kind: "count",
      label: "Seed",
      help: `The same seed gives the same signs; by default ${SEED}.`,
      most: Number.MAX_SAFE_INTEGER,
      optional: true,
    },
  ],
  needs: [],
  uses: [],
  isRobust: true,
  isResampled: true,
  workingCopies: 2,
  prepare,
  inR,
};
