import { describe, expect, test } from "vitest";
import { check } from "../../src/core/selection/check";
import { Factors } from "../../src/core/selection/factors";
import { proposeLayout } from "../../src/core/selection/layout-columns";
import { expectWarning, fit, inputs, warningCodes } from "../support/fit.mjs";
import { ar1Series, normalVectors, randomTree, range, seeded } from "../support/simulation.mjs";

const checked = (rows, fields, { files, quick } = {}) =>
  check(...inputs(rows, { formula: "y ~ x", ...fields }, files), { quick });
const named = ({ candidates }, name) => candidates.find((candidate) => candidate.name === name);
const sentences = (outcome) => outcome.verdict ?? Object.values(outcome.summary).join(" ");
const layoutOf = (rows, { response, regressors } = {}) =>
  proposeLayout(new Factors(inputs(rows, {})[0], { ignored: response, regressors }));

function panel(seed, groups, times, rho) {
  const random = seeded(seed);
  return range(groups).flatMap((firm) =>
    ar1Series(random, times, rho).map((error, t) => {
      const x = random.normal();
      return { firm, year: 2000 + t, x, w: random.uniform(1, 2), y: x + error };
    }),
  );
}

/** The response is a power of x with errors that multiply it, so a straight line is the wrong formula. */
function allometry(seed) {
  const random = seeded(seed);
  return range(100, () => {
    const x = Math.exp(random.normal(0, 1.8));
    return { x, y: 10 * x ** 0.6 * Math.exp(random.normal(0, 0.2)) };
  });
}

describe("the layout that the columns suggest", () => {
  test("has a numbered group with any name, where the groups share their times", () => {
    const rows = range(60, (i) => ({ y: i / 7, Time: 2 * (i % 6), Hen: Math.floor(i / 6), Feed: +(i < 30) }));
    expect(layoutOf(rows)).toMatchObject({ time: "Time", group: "Hen" });
  });

  test("has no time where a year is only when each study was done", () => {
    const years = [1951, 1983, 1960, 1977, 1972, 1953, 1972, 1990, 1968, 1961];
    const rows = years.map((year, i) => ({ study: i, year, design: "abc"[i % 3], y: i }));
    expect(layoutOf(rows).time).toBeUndefined();
    expect(layoutOf(rows.toSpliced(4, 1).sort((a, b) => a.year - b.year)).time).toBeUndefined();
  });

  test("has a time in a shuffled series, and none in a row number", () => {
    const rows = seeded(1).shuffled(range(30, (i) => ({ index: i, year: 1990 + i, y: i / 3 })));
    expect(layoutOf(rows).time).toBe("year");
    expect(layoutOf(rows.map(({ index, y }) => ({ index, y }))).time).toBeUndefined();
  });

  test("takes x and y for coordinates only outside the formula", () => {
    const rows = range(9, (i) => ({ x: i / 2, y: i / 3, z: i / 5 }));
    expect(layoutOf(rows, { response: ["z"] }).coordinates).toEqual(["x", "y"]);
    expect(layoutOf(rows, { response: ["z"], regressors: ["x", "y"] }).coordinates).toBeUndefined();
  });
});

describe.each([false, true])("advice, with quick %s,", (quick) => {
  test("finds correlation in space from the columns' names, and says what it did not look for", () => {
    const random = seeded(2);
    const sites = range(60, () => ({ east: random.uniform(), north: random.uniform() }));
    const near = (a, b) => Math.exp(-Math.hypot(a.east - b.east, a.north - b.north) / 0.4);
    const errors = normalVectors(
      random,
      sites.map((a) => sites.map((b) => near(a, b))),
    )();
    const rows = sites.map((site, i) => ({ ...site, x: random.normal(), y: errors[i] }));
    const outcome = checked(rows, {}, { quick });
    expect(outcome.recommended).toMatchObject({ coordinates: ["east", "north"], correlation: { type: "spatial" } });
    expect(outcome.layout ?? outcome.summary.layout).toMatch(
      /No other column puts the rows into groups. With no time or tree/,
    );
  });

  test("uses a tree that it is given", () => {
    const random = seeded(3);
    const names = range(40, (i) => `s${i}`);
    const { newick, shared } = randomTree(random, names);
    const [x, y] = range(2, normalVectors(random, shared));
    const rows = names.map((name, i) => ({ name, x: x[i], y: y[i] }));
    const fields = { label: "name", correlation: { type: "tree", file: "t.nwk", model: "ou" } };
    expect(checked(rows, fields, { quick, files: { "t.nwk": newick } }).recommended.correlation.type).toBe("tree");
  });

  test("gives no serial model to a file that is nearly sorted by the response", () => {
    const random = seeded(4);
    const rows = range(150, () => ({ x: random.normal(), y: random.normal() }));
    const outcome = checked(random.shuffled(rows.splice(0, 3)).concat(rows.sort((a, b) => a.y - b.y)), {}, { quick });
    expect(outcome.recommended.correlation).toBeUndefined();
    expect(sentences(outcome)).toMatch(/If the rows are in order of time/);
  });

  test("keeps every choice that it is not about", () => {
    const choices = {
      weights: { column: "w", as: "inverse-variance" },
      group: "firm",
      method: "ml",
      standardErrors: { type: "cr2" },
      tests: ["x = 1"],
      compare: [{ name: "OLS" }],
      level: 0.9,
    };
    const { recommended } = checked(panel(5, 20, 10, 0.7), choices, { quick });
    expect(recommended).toMatchObject({ ...choices, time: "year", correlation: { type: "ar1" } });
  });

  test.each(["frequency", "probability"])("leaves %s weights, and adds no correlation to them", (as) => {
    const rows = panel(5, 20, 10, 0.7).map((row) => ({ ...row, w: Math.round(row.w) }));
    const weights = { column: "w", as };
    const outcome = checked(rows, { weights }, { quick });
    expect([outcome.recommended.weights, outcome.recommended.correlation]).toEqual([weights, undefined]);
    if (quick) expect(outcome.ols.coefficients).toEqual(fit(rows, { formula: "y ~ x", weights }).coefficients);
  });

  test.each([
    [{}, "kenward-roger"],
    [{ method: "ml" }, "satterthwaite"],
    [{ group: "firm", time: "year", correlation: { type: "ar1" } }, "kenward-roger"],
  ])("leaves the correction of %j to the default", (fields, type) => {
    const rows = panel(5, 20, 10, 0.7);
    const { recommended } = checked(rows, fields, { quick });
    expect(recommended.standardErrors).toBeUndefined();
    expect(fit(rows, recommended).standardErrors).toEqual({ type });
  });

  test("keeps an unproved autocorrelation in a short series, and lets it go in a long one", () => {
    const series = (length) => panel(6, 1, length, 0).map(({ year, y }) => ({ year, x: year, y }));
    const short = checked(series(20), {}, { quick });
    expect([short.recommended.correlation, short.found]).toEqual([{ type: "ar1" }, undefined]);
    expect(sentences(short)).toMatch(/neither prove/);
    expect(checked(series(1500), {}, { quick }).recommended).toEqual(inputs("y\n1", { formula: "y ~ x" })[1]);
  });

  test("recommends no fit that misses the data, and names the logarithm", () => {
    const rows = allometry(1);
    const outcome = checked(rows, {}, { quick });
    expect(warningCodes(fit(rows, outcome.recommended))).not.toContain("misfit");
    expect(sentences(outcome)).toMatch(/log\(y\) as the response, with log\(x\)/);
  });

  test("blames the formula where a regressor is correlated with the groups' own levels", () => {
    const random = seeded(7);
    const rows = range(40).flatMap((school) => {
      const level = random.normal();
      return range(6, () => random.normal(level)).map((x) => ({ school, x, y: x + 3 * level + random.normal() }));
    });
    expect(sentences(checked(rows, {}, { quick }))).toMatch(/moves x from .* correlated with the errors/);
    expect(sentences(checked(panel(5, 20, 10, 0.7), {}, { quick }))).not.toMatch(/moves x/);
  });
});

describe("the ranking", () => {
  test("marks a variance for each of many small groups as too thin, though it wins", () => {
    const random = seeded(8);
    const rows = range(20).flatMap((litter) => {
      const sd = Math.exp(random.normal(0, 0.8));
      return range(6, () => ({ litter, x: litter % 2, y: random.normal(0, sd) }));
    });
    const ranking = checked(rows);
    expect(ranking.candidates[0]).toMatchObject({ name: "SD by litter", objection: "too thin" });
    expect(ranking.recommended.variance?.on).not.toBe("litter");
  });

  test("lists a skipped candidate with the reason", () =>
    expect(named(checked(panel(9, 48, 3, 0.3)), "SD by firm").error.message).toMatch(/48 levels/));
});

describe("misfit", () => {
  const variance = { type: "power", on: "(fitted)" };

  test("is raised by a line that the weights pull off the data, and its remedy ends it", () => {
    const rows = allometry(1);
    const model = { formula: "y ~ x", variance };
    const { remedies } = expectWarning(fit(rows, model), "misfit", "log(y)");
    expect(remedies[0].patch).toEqual({ variance: null });
  });

  test("is quiet under a true variance function, and under errors close to a random walk", () => {
    const alarms = range(40).filter((seed) => {
      const random = seeded(seed);
      const wander = ar1Series(random, 30, 0.95);
      const rows = range(30, (i) => ({ t: i, x: i + 1, y: random.normal(0, (i + 1) ** 1.5), z: wander[i] }));
      const models = [
        { formula: "y ~ x", variance: { type: "power", on: "x" } },
        { formula: "z ~ x", time: "t", correlation: { type: "ar1" } },
      ];
      return models.some((model) => warningCodes(fit(rows, model)).includes("misfit"));
    });
    expect(alarms).toEqual([]);
  });
});

describe("a verdict", () => {
  const model = { group: "firm", time: "year", correlation: { type: "ar1" }, compare: [{ name: "OLS" }] };
  const rows = panel(10, 12, 12, 0.6);

  test("is about the regressor, not a dummy", () =>
    expect(fit(rows, { ...model, formula: "y ~ x + factor(firm)" }).verdict).toMatch(
      /^[^(]*AR\(1\)[^(]* for x[ ,][^(]*$/,
    ));

  test("speaks of dummies together where there is nothing else", () =>
    expect(fit(rows, { ...model, formula: "y ~ factor(firm)" }).verdict).toMatch(/a typical level of factor\(firm\)/));
});

describe("components", () => {
  const growth = (slopeSd) => {
    const random = seeded(11);
    return range(15).flatMap((subject) => {
      const [level, slope] = [random.normal(0, 2), random.normal(1, slopeSd)];
      return range(5, (week) => ({ subject, week, y: level + slope * week + random.normal() }));
    });
  };

  test("slopes that differ by subject get a random term, whose row has that model's likelihood", () => {
    const ranking = checked(growth(1), { formula: "y ~ week" });
    expect(ranking.recommended.formula).toBe("y ~ week + (week | subject)");
    const { logLik } = ranking.candidates.find(({ isRecommended }) => isRecommended);
    expect(fit(growth(1), ranking.recommended).logLik).toBeCloseTo(logLik, 6);
    for (const name of ["AR(1)", "Toeplitz", "exchangeable"])
      expect(named(ranking, `${name}, SD by week`).aic).toBeTypeOf("number");
  });

  test("a model's own random terms are in every candidate", () => {
    const model = { formula: "y ~ week + (1 | subject)" };
    const ranking = checked(growth(0), model);
    expect(named(ranking, "random terms alone").logLik).toBeCloseTo(fit(growth(0), model).logLik, 6);
    expect(ranking.recommended.formula).toBe(model.formula);
    expect(checked(growth(0), model, { quick: true }).found).toBeUndefined();
  });

  test("a known scale gets no variance function, and its excess scatter is named", () => {
    const rows = allometry(2).map((row) => ({ ...row, v: 1 }));
    const ranking = checked(rows, { weights: { column: "v", as: "variance" }, scale: "known" });
    expect([ranking.recommended.variance, ranking.verdict]).toEqual([undefined, expect.stringMatching(/scatter more/)]);
  });

  test("absorbed effects get the advice and the likelihoods that their dummies get", () => {
    const rows = panel(13, 8, 14, 0.7);
    const [absorbed, dummies] = ["y ~ x | firm", "y ~ x + factor(firm)"].map((formula) => checked(rows, { formula }));
    expect(absorbed.recommended.correlation).toEqual({ type: "ar1" });
    expect(named(absorbed, "AR(1)").logLik).toBeCloseTo(named(dummies, "AR(1)").logLik, 5);
    expect(named(absorbed, "exchangeable").error.message).toMatch(/its own mean/);
  });

  test("known variances stay", () => {
    const random = seeded(12);
    const rows = range(12, () => ({ v: random.uniform(0.1, 0.5), y: random.normal() }));
    const model = { formula: "y ~ 1", knownVariance: { column: "v", as: "variance" } };
    expect(checked(rows, model).recommended).toEqual({ version: 1, data: "data.csv", ...model });
  });
});
