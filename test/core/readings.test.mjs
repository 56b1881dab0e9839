// Doubts about the data. Each awkward file must give the figures of the clean one, or stop and ask. All are made up.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { weightsIn } from "../../src/core/editing/offers";
import { edited } from "../support/datasets.mjs";
import { expectFigures } from "../support/figures.mjs";
import { expectRefusal, expectWarning, fit, warningCodes } from "../support/fit.mjs";
import { range, seeded, sum, toCsv } from "../support/simulation.mjs";

const random = seeded(11);
const ROWS = range(30, (i) => {
  const x = 10 + random.integer(80);
  return { site: `s${i}`, arm: i % 3 ? "treated" : "control", x, y: Math.round(50 + 3 * x + random.normal(0, 20)) };
});
const LINE = { formula: "y ~ x" };
const estimates = ({ coefficients }) => coefficients.map(({ estimate, se }) => ({ estimate, se }));
const expectSame = (result, clean) => expectFigures(estimates(result), estimates(clean));
const withCells = (column, cells) => edited(ROWS, (_, i) => (i < cells.length ? { [column]: cells[i] } : {}));
const withRemedy = (rows, model, { patch }) => fit(rows, { ...model, ...patch });
const asked = (rows, model, ...mentions) => expectRefusal(() => fit(rows, model), "ambiguous", ...mentions).remedies;

describe("a missing code", () => {
  test.each([[[-999]], [[-999, -9999]], [[".A", "._"]], [[".i: Inapplicable"]]])("%j is missing", (codes) => {
    const result = fit(withCells("x", codes), LINE);
    expectSame(result, fit(ROWS.slice(codes.length), LINE));
    expectWarning(result, "suspect-missing", '"x"', 2);
  });

  test("is a number again by its remedy", () => {
    const rows = withCells("x", [-999]);
    const kept = withRemedy(rows, LINE, expectWarning(fit(rows, LINE), "suspect-missing").remedies[0]);
    expectFigures(
      estimates(kept)[1],
      estimates(
        fit(
          edited(rows, ({ x }) => ({ x: x + 0.5 })),
          LINE,
        ),
      )[1],
    );
    expect(kept.warnings).toEqual([]);
  });

  test("with a label is no level of a category", () => {
    const model = { formula: "y ~ arm" };
    expectSame(fit(withCells("arm", [".n: No answer"]), model), fit(ROWS.slice(1), model));
  });

  test.each([[[-1, -1, -1]], [[-9, -8, -9, -8, -9, -8]], [[9999]]])("%j is asked about, likeliest first", (codes) => {
    const rows = withCells("y", codes);
    const [missing, kept] = asked(rows, LINE, '"y"', 2).map((remedy) => withRemedy(rows, LINE, remedy));
    expectSame(missing, fit(ROWS.slice(codes.length), LINE));
    expect(kept.rows.used).toBe(30);
  });

  test("is not asked about where no figure depends on it", () => {
    const rows = withCells("x", [-1, -1, -1]);
    expect(fit(rows, { ...LINE, filter: "x >= 0" }).rows.used).toBe(27);
    expect(fit(rows, { formula: "y ~ arm" }).warnings).toEqual([]);
    expect(fit(rows, { formula: "y ~ arm", group: "x" }).rows.used).toBe(30);
  });

  test("is never seen in draws from usual distributions", () =>
    fc.assert(
      fc.property(fc.nat(), fc.constantFrom(1, 3, 30, 1000), fc.constantFrom(0, 2), (seed, sd, digits) => {
        const draw = seeded(seed);
        const rows = range(40, () => ({
          x: draw.normal(0, sd).toFixed(digits),
          y: draw.normal(5 * sd, sd).toFixed(digits),
        }));
        expect(fit(rows, LINE).rows.used).toBe(40);
      }),
      { seed: 1, numRuns: 200 },
    ));
});

describe("a total", () => {
  const total = { site: "Nation", arm: "both", x: sum(ROWS.map(({ x }) => x)), y: sum(ROWS.map(({ y }) => y)) };

  test.each([
    ["last", [...ROWS, total], 32],
    ["first", [total, ...ROWS], 2],
    ["of rounded parts", [...ROWS, { ...total, x: total.x + 2, y: total.y - 1 }], 32],
    ["of one column, under its label", [{ ...total, site: "All sites", x: 40 }, ...ROWS], 2],
  ])("%s is left out, and its remedy keeps it", (_, rows, line) => {
    const result = fit(rows, LINE);
    expectSame(result, fit(ROWS, LINE));
    const kept = withRemedy(rows, LINE, expectWarning(result, "suspect-total", line).remedies[0]);
    expect([kept.rows.used, kept.warnings]).toEqual([31, []]);
  });

  test("of one column alone is asked about", () => {
    const rows = [...ROWS, { ...total, x: 40 }];
    const [without, kept] = asked(rows, LINE, '"y"', 32).map((remedy) => withRemedy(rows, LINE, remedy));
    expectSame(without, fit(ROWS, LINE));
    expect(kept.rows.used).toBe(31);
  });

  test("and the means under an empty line are left out together", () => {
    const means = `s98,both,${(total.x / 30).toFixed(2)},${(total.y / 30).toFixed(2)}`;
    expectSame(fit(`${toCsv(ROWS).trimEnd()}\n\n${means}\ns99,both,20.5,61.2\n`, LINE), fit(ROWS, LINE));
  });

  test("is not the largest of doubling doses", () => {
    const rows = range(16, (i) => ({ x: 2 ** i, y: 3 * 2 ** i + (i % 3) }));
    expect(fit(rows, LINE).rows.used).toBe(16);
  });

  test("that its label gave away is data again by `keepLines`", () => {
    const rows = [...ROWS, { ...total, site: "Total" }];
    expect([{}, { keepLines: [32] }].map((read) => fit(rows, { ...LINE, read }).rows.used)).toEqual([30, 31]);
  });
});

describe("a level in several spellings", () => {
  const rows = withCells("arm", ["Control", "TREATED", "Treated"]);
  const ARMS = { formula: "y ~ arm" };

  test("is one level, in its commonest, until its remedy parts them", () => {
    const result = fit(rows, ARMS);
    expectFigures(result.coefficients, fit(ROWS, ARMS).coefficients);
    expect(withRemedy(rows, ARMS, expectWarning(result, "similar-levels").remedies[0]).coefficients).toHaveLength(5);
  });

  test.each([
    (level) => ({ baselines: { arm: level } }),
    (level) => ({ levels: { arm: [level] } }),
    (level) => ({ formula: "y ~ x", filter: `arm == "${level}"` }),
    (level) => ({ formula: "y ~ x", filter: `arm %in% c("${level}")` }),
    (level) => ({ formula: `y ~ relevel(factor(arm), ref = "${level}")` }),
    (level) => ({ tests: [`arm${level} = 1`] }),
    (level) => ({ means: [{ of: ["arm"], at: { arm: [level] } }] }),
  ])("may be named by any: %s", (fieldsFor) => {
    const figures = (result) => [estimates(result), result.tests?.[0].p, result.means?.[0].rows];
    expectFigures(
      figures(fit(rows, { ...ARMS, ...fieldsFor("TREATED") })),
      figures(fit(ROWS, { ...ARMS, ...fieldsFor("treated") })),
    );
  });

  test("is that level in a second file too", () => {
    const { predictions } = fit(
      rows,
      { ...ARMS, predict: { data: "new.csv" } },
      { "new.csv": "arm,x\nTREATED,1\ntreated,2\n" },
    );
    expect(predictions[0].estimate).toBe(predictions[1].estimate);
    expect(predictions[0].estimate).not.toBeNull();
  });

  test.each([
    [["AA", "Aa", "aa"], 3],
    [["AABB", "AaBb", "aabb"], 3],
    [["AABB", "aabb"], 2],
    [["Allele A", "Allele a"], 2],
    [["Brca1", "BRCA1"], 2],
    [["Yes", "yes", "no"], 2],
    [["High", "high", "Low", "low"], 2],
    [["New  York", "New York", "Ohio"], 2],
  ])("%j are %i levels", (levels, count) => {
    const typed = edited(ROWS, (_, i) => ({ arm: levels[i % levels.length] }));
    expect(fit(typed, ARMS).coefficients).toHaveLength(count);
  });

  test("stays apart where it names groups, clusters or effects", () => {
    const units = edited(ROWS, (_, i) => ({ unit: ["abcd", "ABCD", "efgh"][i % 3] }));
    const of = (model) => fit(units, { ...LINE, ...model });
    expect([
      of({ group: "unit" }).rows.groups,
      of({ standardErrors: { type: "cr1", cluster: "unit" } }).rows.clusters,
      of({ formula: "y ~ x + (1 | unit)" }).random[0].levels,
      of({ formula: "y ~ x | unit" }).absorbed.rank,
    ]).toEqual([3, 3, 3, 3]);
  });
});

describe("what cannot be told", () => {
  test("a census's bottom code is asked about, and first taken as its bound", () => {
    const rows = withCells("y", ["25-", "25-"]);
    const [bound, negative] = asked(rows, LINE, '"25-"').map((remedy) => withRemedy(rows, LINE, remedy));
    expectSame(bound, fit(withCells("y", [25, 25]), LINE));
    expectSame(negative, fit(withCells("y", [-25, -25]), LINE));
    expect(fit(withCells("y", ["25-", "40-"]), LINE).rows.used).toBe(30);
  });

  test("years, quarters and months in one column are asked about, the finest first", () => {
    const month = (i) => `${2020 + Math.floor(i / 12)}-${String(1 + (i % 12)).padStart(2, "0")}`;
    const months = ROWS.map(({ y }, i) => ({ when: month(i), y }));
    const coarser = ["2020", "2021", "2020 Q1", "2020 Q2", "2020 Q3"].map((when, i) => ({ when, y: 100 + i * i }));
    const model = { formula: "y ~ when", time: "when" };
    const rows = [...coarser, ...months];
    const remedies = asked(rows, model, "months, quarters and years");
    expectSame(withRemedy(rows, model, remedies[0]), fit(months, model));
    expect([1, 3].map((k) => withRemedy(rows, model, remedies[k]).rows.used)).toEqual([3, 35]);
  });

  test("ratios beside the errors of their logarithms are asked about, by their name or by their intervals", () => {
    const studies = range(8, (i) => {
      const [log, se] = [Math.sin(i) / 2, 0.1 + i / 30];
      return {
        se,
        OR: Math.exp(log),
        effect: Math.exp(log),
        low: Math.exp(log - 1.96 * se),
        high: Math.exp(log + 1.96 * se),
      };
    });
    const pooled = (response) => ({ formula: `${response} ~ 1`, knownVariance: { column: "se", as: "sd" } });
    for (const response of ["OR", "effect"]) {
      const [logged, plain] = asked(studies, pooled(response)).map((remedy) =>
        withRemedy(studies, pooled(response), remedy),
      );
      expectSame(logged, fit(studies, pooled("log(OR)")));
      expect(plain.coefficients[0].estimate).toBeGreaterThan(0.9);
    }
    const onOwnScale = edited(studies, ({ effect, se }) => ({ low: effect - 1.96 * se, high: effect + 1.96 * se }));
    expect(fit(onOwnScale, pooled("effect")).rows.used).toBe(8);
  });

  test("amounts in two currencies are asked about", () => {
    expect(
      asked(
        edited(ROWS, ({ y }, i) => ({ y: "$€"[i % 2] + y })),
        LINE,
        "$ and €",
      ),
    ).toHaveLength(1);
  });
});

test("latitude and longitude are each taken as named", () => {
  const places = edited(ROWS, (_, i) => ({ lat: 60 + 9 * Math.sin(i), lon: 20 + 15 * Math.cos(i * i) }));
  const correlation = { type: "spatial", kernel: "exponential", distance: "great-circle", fixed: { range: 300 } };
  const [swapped, right] = [
    ["lat", "lon"],
    ["lon", "lat"],
  ].map((coordinates) => fit(places, { ...LINE, coordinates, correlation }));
  expectSame(swapped, right);
  expect([swapped, right].map(warningCodes)).toEqual([["guessed-format"], []]);
});

test("weights are taken for what their name says", () => {
  const kinds = ["se", "SD", "std.error", "vi", "n", "std_weight", "1/se^2"].map((name) => weightsIn(name).as);
  expect(kinds).toEqual(["sd", "sd", "sd", "variance", ...Array(3).fill("inverse-variance")]);
  expect([
    weightsIn("n", { column: "se", as: "sd" }).as,
    weightsIn("n", { column: "count", as: "frequency" }).as,
  ]).toEqual(["inverse-variance", "frequency"]);
});

test("a further model reads the file in its own way, or else as the model does", () => {
  const read = { columns: { x: "category" } };
  const rows = edited(ROWS, ({ x }) => ({ x: x % 3 }));
  const { models } = fit(rows, {
    ...LINE,
    read,
    models: [
      { name: "own", read: {}, ...LINE },
      { name: "shared", ...LINE },
    ],
  });
  expectSame(models[0], fit(rows, LINE));
  expectSame(models[1], fit(rows, { ...LINE, read }));
});
