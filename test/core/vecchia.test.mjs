import { inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { MaxMinOrder } from "../../src/core/numeric/max-min";
import { methodsParagraph } from "../../src/report/methods";
import { omegaOf } from "../support/covariance-oracle.mjs";
import { expectFigures, SEARCHED } from "../support/figures.mjs";
import { estimatesOf, expectRefusal, expectWarning, fit, MODEL_BASED, warningCodes } from "../support/fit.mjs";
import { comparison, designOf, gls, logLikOf, prediction, resultOf } from "../support/regression-oracle.mjs";
import { mean, normalVectors, range, seeded, sum } from "../support/simulation.mjs";
import { smallSample } from "../support/small-sample-oracle.mjs";

const REGRESSORS = ["x1", "x2"];
const TRUTH = { range: 12, nugget: 0.2 };
const spatial = (fields, coordinates = ["east", "north"]) => ({
  coordinates,
  correlation: { type: "spatial", kernel: "exponential", nugget: true, ...fields },
});
const held = (fields, coordinates) => spatial({ neighbours: 4, fixed: TRUTH, ...fields }, coordinates);

function scattered(seed, count, placeOf = (random) => range(3, () => random.uniform(0, 50))) {
  const random = seeded(seed);
  const rows = range(count, (i) => {
    const [east, north, depth] = placeOf(random, i);
    return { east, north, depth, g: `g${i % 2}`, batch: `b${i % 5}`, v: random.uniform(0.1, 1) };
  });
  const errors = normalVectors(random, omegaOf(rows, spatial(), TRUTH).to2DArray())();
  return rows.map((row, i) => {
    const [x1, x2] = [random.normal(), row.east / 20 + random.normal()];
    return { ...row, x1, x2, y: 1 + x1 + 0.4 * (i % 5) + errors[i] };
  });
}

const squared = (a, b) => sum(a.map((entry, k) => (entry - b[k]) ** 2));

function pointsOf(rows, { coordinates, correlation }) {
  if (correlation.distance !== "great-circle") return rows.map((row) => coordinates.map((name) => row[name]));
  return rows.map(({ east, north }) => {
    const [longitude, latitude] = [east, north].map((degrees) => (degrees * Math.PI) / 180);
    return [Math.cos(longitude) * Math.cos(latitude), Math.sin(longitude) * Math.cos(latitude), Math.sin(latitude)];
  });
}

const leastBy = (items, key) => items.reduce((best, item) => (key(item) < key(best) ? item : best));

/** From the point nearest to the centre, by trying every point at every step. */
function maxMin(points, all) {
  const centre = points[0].map((_, k) => mean(all.map((i) => points[i][k])));
  const order = [leastBy(all, (i) => squared(points[i], centre))];
  const gap = (i) => Math.min(...order.map((j) => squared(points[i], points[j])));
  while (order.length < all.length) order.push(leastBy(all, (i) => -gap(i)));
  return order;
}

/** The covariance that the regressions imply. Rows without a response come last, and depend on observed rows alone. */
function implied(exact, rows, model) {
  const points = pointsOf(rows, model);
  const regressions = Matrix.eye(rows.length);
  const left = exact.diag();
  for (const group of new Set(rows.map((row) => row[model.group]))) {
    const members = range(rows.length).filter((i) => rows[i][model.group] === group);
    const observed = members.filter((i) => rows[i].y !== undefined);
    const order = maxMin(points, observed);
    for (const i of members) {
      const near = (order.includes(i) ? order.slice(0, order.indexOf(i)) : [...order])
        .sort((a, b) => squared(points[i], points[a]) - squared(points[i], points[b]))
        .slice(0, model.correlation.neighbours);
      if (near.length === 0) continue;
      const weights = inverse(exact.selection(near, near)).mmul(exact.selection(near, [i]));
      near.forEach((j, k) => regressions.set(i, j, -weights.get(k, 0)));
      left[i] -= weights.dot(exact.selection(near, [i]));
    }
  }
  const root = inverse(regressions);
  return root.mmul(Matrix.diag(left)).mmul(root.transpose());
}

const omegaUnder = (rows, model, parameters) => implied(omegaOf(rows, model, parameters), rows, model);
const rows = scattered(1, 40);

const VARIANTS = [
  ...["exponential", "gaussian", "spherical", "rational", "matern32", "matern52"].map((kernel) => [
    kernel,
    held({ kernel }),
  ]),
  ["an odd count", held({ neighbours: 7 })],
  ["one neighbour", held({ neighbours: 1 })],
  ["no nugget", held({ nugget: false, fixed: { range: 12 } })],
  ["a line", held({}, ["east"])],
  ["three coordinates", held({}, ["east", "north", "depth"])],
  ["great circles", held({ distance: "great-circle", fixed: { range: 1500, nugget: 0.2 } })],
  ["groups", { ...held(), group: "g" }],
  ["weights", { ...held(), weights: { column: "v", as: "variance" } }],
];

const withTargets = rows.map((row, i) => (i % 9 === 2 ? { ...row, y: undefined } : row));

function oraclePredictions(omega, options) {
  const [seen, unseen] = [true, false].map((is) =>
    range(rows.length).filter((i) => (withTargets[i].y !== undefined) === is),
  );
  const observed = seen.map((i) => rows[i]);
  const fitted = gls(designOf(observed, REGRESSORS), omega.selection(seen, seen), options);
  const { x } = designOf(rows, REGRESSORS);
  return unseen.map((i) => {
    const { estimate, se } = prediction(
      fitted,
      x.getRowVector(i).transpose(),
      omega.selection(seen, [i]),
      omega.get(i, i),
    );
    return { estimate, se };
  });
}

describe("the covariance that the neighbours imply", () => {
  test.each(VARIANTS)("gives the fit: %s", (_, model) => {
    expectFigures(fit(rows, model), resultOf(designOf(rows, REGRESSORS), omegaUnder(rows, model), model), 1e-8);
  });

  test.each(VARIANTS)("gives the kriging: %s", (_, model) => {
    const { predictions } = fit(withTargets, { ...model, predict: true });
    expectFigures(predictions, oraclePredictions(omegaUnder(withTargets, model)), 1e-8);
  });

  test("gives the kriging beside a random intercept", () => {
    const result = fit(withTargets, { ...held(), formula: "y ~ x1 + x2 + (1 | batch)", ...MODEL_BASED, predict: true });
    const ratio = (estimatesOf(result)["sd((Intercept)|batch)"] / result.sigma) ** 2;
    expect(ratio).toBeGreaterThan(0.01);
    const shared = new Matrix(rows.map((a) => rows.map((b) => ratio * (a.batch === b.batch))));
    expectFigures(result.predictions, oraclePredictions(omegaUnder(withTargets, held()).add(shared)), 1e-7);
  });

  test("gives the kriging beside known variances", () => {
    const result = fit(withTargets, {
      ...held(),
      knownVariance: { column: "v", as: "variance" },
      ...MODEL_BASED,
      predict: true,
    });
    const exact = omegaOf(rows, held())
      .mul(result.sigma ** 2)
      .add(Matrix.diag(rows.map(({ v }) => v)));
    expectFigures(result.predictions, oraclePredictions(implied(exact, withTargets, held()), { scale: "known" }), 1e-7);
  });

  test("gives the kriging with parameters apart for each group", () => {
    const fixed = { "g0:range": 12, "g0:nugget": 0.2, "g1:range": 12, "g1:nugget": 0.2 };
    const { predictions } = fit(withTargets, { ...held({ by: "g", fixed }), group: "g", predict: true });
    expectFigures(predictions, oraclePredictions(omegaUnder(withTargets, { ...held(), group: "g" })), 1e-8);
  });

  test("gives the comparison", () => {
    const design = designOf(rows, REGRESSORS);
    const { coefficients } = comparison(gls(design, omegaUnder(rows, held())), gls(design, Matrix.eye(rows.length)));
    const [rival] = fit(rows, { ...held(), compare: [{ name: "OLS" }] }).comparison;
    expectFigures(rival.coefficients, coefficients, 1e-5);
  });

  test("has its maximum at the estimates, and gives Kenward and Roger's correction", () => {
    const model = spatial({ neighbours: 4 });
    const result = fit(rows, { ...model, standardErrors: { type: "kenward-roger" } });
    const { range: reach, nugget } = estimatesOf(result);
    const design = designOf(rows, REGRESSORS);
    const omegaAt = (a, b) => omegaUnder(rows, model, { range: a, nugget: b });
    expect(result.logLik).toBeCloseTo(logLikOf(design, omegaAt(reach, nugget)), 8);
    for (const by of [0.98, 1.02]) {
      expect(logLikOf(design, omegaAt(by * reach, nugget))).toBeLessThan(result.logLik);
      expect(logLikOf(design, omegaAt(reach, by * nugget))).toBeLessThan(result.logLik);
    }
    const oracle = smallSample(design, ([sigma, a, b]) => omegaAt(a, b).mul(sigma ** 2), [result.sigma, reach, nugget]);
    result.coefficients.forEach(({ se }, j) => expect(se / Math.sqrt(oracle.adjusted.get(j, j))).toBeCloseTo(1, 3));
  });
});

describe("the neighbours", () => {
  test("are the nearest earlier ones in max-min order, also among clumped and repeated places", () => {
    const random = seeded(2);
    const points = range(400, (i) => range(2, () => (i % 3 ? 10 * (i % 4) + random.integer(6) : random.integer(1000))));
    const axes = range(2, (k) => Float64Array.from(points, (point) => point[k]));
    const order = new MaxMinOrder(axes, Int32Array.from(points.keys()));
    const neighbours = new Int32Array(5 * points.length);
    order.fillNearestEarlier(5, 0, neighbours);
    const apart = (a, b) => squared(points[order.rowOf[a]], points[order.rowOf[b]]);
    const ranked = [...order.ranked];
    expect(new Set(ranked).size).toBe(points.length);
    for (let rank = 5; rank < ranked.length; rank++) {
      const [point, earlier] = [ranked[rank], ranked.slice(0, rank)];
      const gap = (other) => Math.min(...earlier.map((each) => apart(other, each)));
      if (rank % 10 === 0) expect(gap(point)).toBe(Math.max(...ranked.slice(rank).map(gap)));
      const found = [...neighbours.subarray(5 * point, 5 * point + 5)];
      const nearest = earlier.map((each) => apart(point, each)).sort((a, b) => a - b);
      expect(found.filter((each) => earlier.includes(each)).map((each) => apart(point, each))).toEqual(
        nearest.slice(0, 5),
      );
    }
  });

  test("on a grid do not depend on the file's order, the units or the origin", () => {
    const grid = scattered(3, 64, (_, i) => [5 * (i % 8), 5 * (i >> 3), 0]);
    const moved = grid.map((row) => ({ ...row, east: 0.3048 * row.east + 900, north: 0.3048 * row.north - 77.7 }));
    const { coefficients, logLik } = fit(grid, spatial({ neighbours: 3 }));
    expectFigures(fit(seeded(4).shuffled(moved), spatial({ neighbours: 3 })), { coefficients, logLik }, SEARCHED);
  });

  test("give the exact fit when they are all the other rows", () => {
    const result = fit(rows, held({ neighbours: 39 }));
    expectFigures(result, resultOf(designOf(rows, REGRESSORS), omegaOf(rows, held()), {}));
    expect(result.approximation).toBeUndefined();
  });

  const random = seeded(5);
  const many = range(5001, () => ({
    ...{ east: random.uniform(), north: random.uniform() },
    ...{ x1: random.normal(), x2: random.normal(), y: random.normal() },
  }));

  test("are 30 past 5,000 rows, and the result says so", () => {
    const model = spatial({ fixed: { range: 0.01, nugget: 0.5 } });
    const result = fit(many, model);
    expect(result.approximation).toEqual({ method: "Vecchia", neighbours: 30 });
    expect(result.conventions.settings).toContain("Vecchia's approximation with 30 neighbours");
    expect(methodsParagraph(model, result)).toMatch(/Vecchia's approximation.* 30 nearest/);
    expect(warningCodes(result)).not.toContain("few-neighbours");
  });

  test("are more by default where 30 fail their check, and stay as many as the model names", () => {
    // A large nugget over a long range needs many neighbours.
    const random = seeded(3);
    const rows = range(5100, () => {
      const [east, north] = range(2, () => random.uniform(0, 50));
      return { east, north, y: Math.sin(east / 9) + Math.cos(north / 7) + random.normal(0, 3) };
    });
    const model = (fields) => ({ formula: "y ~ east", ...spatial({ fixed: { range: 20, nugget: 0.9 }, ...fields }) });
    const [named, unnamed] = [fit(rows, model({ neighbours: 30 })), fit(rows, model())];
    expectWarning(named, "few-neighbours");
    expect(unnamed.approximation.neighbours).toBeGreaterThan(30);
    expectFigures(
      unnamed.coefficients,
      fit(rows, model({ neighbours: unnamed.approximation.neighbours })).coefficients,
    );
  });

  test("are refused at once where they are too many, with the number that would do", () => {
    const { remedies } = expectRefusal(() => fit(many, spatial({ neighbours: 2000 })), "too-large", "5,001 places");
    expect(remedies[0].patch.correlation.neighbours).toBeGreaterThan(100);
  });

  test("need a nugget at a repeated place", () => {
    const repeated = [...rows, { ...rows[4], y: 0 }];
    expectRefusal(() => fit(repeated, spatial({ neighbours: 4, nugget: false })), "duplicate-location", 6, 42);
  });

  test("are always doubted under the spherical kernel, unless its range is given", () => {
    const model = (fixed) => spatial({ kernel: "spherical", neighbours: 38, fixed });
    expectWarning(fit(rows, model()), "few-neighbours", "many peaks");
    expect(warningCodes(fit(rows, model({ range: 12 })))).not.toContain("few-neighbours");
  });

  test("that are too few are warned of, and the remedy gives the exact fit's figures", () => {
    const places = scattered(6, 200);
    const { remedies } = expectWarning(fit(places, spatial({ neighbours: 2 })), "few-neighbours", "2 neighbours");
    const [mended, exact] = [remedies[0].patch, {}].map((patch) => fit(places, { ...spatial(), ...patch }));
    expect(warningCodes(mended)).not.toContain("few-neighbours");
    exact.coefficients.forEach(({ estimate, se }, j) => {
      expect(Math.abs(mended.coefficients[j].estimate - estimate)).toBeLessThan(0.1 * se);
      expect(Math.abs(mended.coefficients[j].se / se - 1)).toBeLessThan(0.05);
    });
  });
});
