// Ω = D·R·D cell by cell, straight from the definitions in docs/methods.md. Rows are plain objects, a step is one unit
// of the time column, and `given` holds what the model's files do: a tree's `shared` lengths or a `matrix`, by `names`.
import { Matrix, solve } from "ml-matrix";
import { mean, range, sum } from "./simulation.mjs";

export const KERNELS = {
  exponential: (u) => Math.exp(-u),
  gaussian: (u) => Math.exp(-u * u),
  spherical: (u) => (u < 1 ? 1 - 1.5 * u + 0.5 * u ** 3 : 0),
  rational: (u) => 1 / (1 + u * u),
  matern32: (u) => (1 + u) * Math.exp(-u),
  matern52: (u) => (1 + u + (u * u) / 3) * Math.exp(-u),
};

const euclidean = (a, b) => Math.hypot(...a.map((value, k) => value - b[k]));

function greatCircle(a, b) {
  const onSphere = (place) => {
    const [longitude, latitude] = place.map((degrees) => (degrees * Math.PI) / 180);
    return [Math.cos(latitude) * Math.cos(longitude), Math.cos(latitude) * Math.sin(longitude), Math.sin(latitude)];
  };
  return 2 * 6371 * Math.asin(euclidean(onSphere(a), onSphere(b)) / 2);
}

/** The terms of (1 + sign·Σ ordinary·Bⁱ)·(1 + sign·Σ seasonal·B^(j·period)), by lag. */
function multiplied(prefix, order, seasonalOrder, period, sign, parameters) {
  const termsOf = (name, count) => [1, ...range(count, (i) => sign * parameters[`${name}${i + 1}`])];
  const terms = range(order + period * seasonalOrder + 1, () => 0);
  termsOf(prefix, order).forEach((a, i) =>
    termsOf(`s${prefix}`, seasonalOrder).forEach((b, j) => (terms[i + period * j] += a * b)),
  );
  return terms;
}

/** From the series' infinite moving average, cut where its weights have died out. */
function armaCorrelation({ p, q, seasonalP = 0, seasonalQ = 0, period = 0 }, parameters) {
  const ar = multiplied("ar", p, seasonalP, period, -1, parameters).slice(1);
  const ma = multiplied("ma", q, seasonalQ, period, 1, parameters);
  const psi = [1];
  while (
    psi.length < ar.length + ma.length ||
    (psi.length < 200_000 && psi.slice(-ar.length - 1).some((weight) => Math.abs(weight) > 1e-17))
  ) {
    const k = psi.length;
    psi.push((ma[k] ?? 0) - sum(ar.map((term, i) => term * (psi[k - 1 - i] ?? 0))));
  }
  const known = [];
  const covariance = (lag) => (known[lag] ??= sum(psi.map((weight, k) => weight * (psi[k + lag] ?? 0))));
  return (lag) => covariance(lag) / covariance(0);
}

function byName(model, names, cells) {
  const position = new Map(names.map((name, i) => [name, i]));
  return (a, b) => cells[position.get(a[model.label])][position.get(b[model.label])];
}

const lagOf = (model, a, b) => Math.abs(a[model.time] - b[model.time]);
const geometric =
  ({ model, parameters }) =>
  (a, b) =>
    parameters.rho ** lagOf(model, a, b);

/** Each returns R's cell for two rows of one group. */
const CORRELATIONS = {
  ar1: geometric,
  car1: geometric,
  arma({ model, parameters }) {
    const atLag = armaCorrelation(model.correlation, parameters);
    return (a, b) => atLag(lagOf(model, a, b));
  },
  exchangeable:
    ({ parameters }) =>
    (a, b) =>
      a === b ? 1 : parameters.rho,
  toeplitz:
    ({ model, parameters }) =>
    (a, b) =>
      a === b ? 1 : parameters[`lag${lagOf(model, a, b)}`],
  antedependence:
    ({ model, parameters }) =>
    (a, b) => {
      const first = Math.min(a[model.time], b[model.time]);
      const links = range(lagOf(model, a, b), (k) => parameters[`cor[${first + k},${first + k + 1}]`]);
      return links.reduce((product, link) => product * link, 1);
    },
  unstructured:
    ({ model, parameters }) =>
    (a, b) => {
      const times = [a[model.time], b[model.time]].sort((s, t) => s - t);
      return a === b ? 1 : parameters[`cor[${times}]`];
    },
  spatial({ model, parameters: { range: reach, nugget = 0, ...ranges } }) {
    const distance = model.correlation.distance === "great-circle" ? greatCircle : euclidean;
    const place = (row) => model.coordinates.map((name) => row[name]);
    const kernel = KERNELS[model.correlation.kernel];
    const along = (a, b) =>
      model.coordinates.map((name) => kernel(Math.abs(a[name] - b[name]) / ranges[`range[${name}]`]));
    if (model.correlation.distance === "separable")
      return (a, b) => (a === b ? 1 : along(a, b).reduce((product, each) => product * each, 1 - nugget));
    return (a, b) => (a === b ? 1 : (1 - nugget) * kernel(distance(place(a), place(b)) / reach));
  },
  tree({ model, parameters: { lambda = 1, alpha }, rows, given }) {
    const shared = byName(model, given.names, given.shared);
    if (model.correlation.model === "ou") {
      return (a, b) => Math.exp(-alpha * (shared(a, a) + shared(b, b) - 2 * shared(a, b)));
    }
    const depth = mean(rows.map((row) => shared(row, row)));
    return (a, b) => ((a === b ? 1 : lambda) * shared(a, b)) / depth;
  },
  matrix: ({ model, given }) => byName(model, given.names, given.matrix),
};

const fromResiduals =
  (transform, toSd) =>
  ({ model, rows, residuals }) => {
    const regressors = new Matrix(rows.map((row) => [1, ...model.variance.on.map((name) => row[name])]));
    const slopes = solve(regressors, Matrix.columnVector(residuals.map(transform)));
    return regressors.mmul(slopes).to1DArray().map(toSd);
  };

const ofColumn =
  (sd) =>
  ({ model, rows, parameters }) =>
    rows.map((row) => sd(row[model.variance.on], parameters));

/** Each returns the rows' relative standard deviations. */
const VARIANCES = {
  power: ofColumn((v, { power }) => Math.abs(v) ** power),
  exponential: ofColumn((v, { exponent }) => Math.exp(exponent * v)),
  "constant-plus-power": ofColumn((v, { constant, power }) => constant + Math.abs(v) ** power),
  "by-group": ofColumn((level, parameters) => parameters[`sd[${level}]`] ?? 1),
  "abs-residuals": fromResiduals(Math.abs, (fitted) => fitted),
  "squared-residuals": fromResiduals((r) => r * r, Math.sqrt),
  "log-squared-residuals": fromResiduals(
    (r) => Math.log(r * r),
    (fitted) => Math.exp(fitted / 2),
  ),
};

/** The parameters whose names begin with the prefix, without it. */
const named = (prefix, parameters) =>
  Object.fromEntries(
    Object.entries(parameters)
      .filter(([name]) => name.startsWith(prefix))
      .map(([name, value]) => [name.slice(prefix.length), value]),
  );

function relativeSds(context) {
  const { rows, model, parameters } = context;
  if (!Array.isArray(model.variance))
    return model.variance ? VARIANCES[model.variance.type](context) : rows.map(() => 1);
  const factors = model.variance.map((variance) =>
    relativeSds({
      ...context,
      model: { variance },
      parameters: named(`${variance.on}:`, { ...variance.fixed, ...parameters }),
    }),
  );
  return factors.reduce((product, factor) => product.map((sd, i) => sd * factor[i]));
}

function correlationOf(context) {
  const { type, by } = context.model.correlation;
  if (by === undefined) return CORRELATIONS[type](context);
  const ofLevel = (level) => CORRELATIONS[type]({ ...context, parameters: named(`${level}:`, context.parameters) });
  const levels = new Map([...new Set(context.rows.map((row) => row[by]))].map((level) => [level, ofLevel(level)]));
  return (a, b) => levels.get(a[by])(a, b);
}

const WEIGHT_POWERS = { sd: 1, variance: 0.5, "inverse-variance": -0.5 };

/** `residuals` are OLS's, for the variance functions that are estimated from them. */
export function omegaOf(rows, model, parameters = {}, { given, residuals } = {}) {
  const { weights, variance, correlation, group } = model;
  const context = {
    rows,
    model,
    parameters: { ...variance?.fixed, ...correlation?.fixed, ...parameters },
    given,
    residuals,
  };
  const relative = relativeSds(context);
  const sds = rows.map((row, i) => relative[i] * (weights ? row[weights.column] ** WEIGHT_POWERS[weights.as] : 1));
  const between = correlation ? correlationOf(context) : (a, b) => Number(a === b);
  return new Matrix(
    rows.map((a, i) => rows.map((b, j) => (a[group] === b[group] ? sds[i] * between(a, b) * sds[j] : 0))),
  );
}
