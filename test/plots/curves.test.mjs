// Data and fit, for terms that give several columns and for offsets.
import { expect, test } from "vitest";
import { fitModel } from "../../src/core/analysis/analysis";
import { dataAndFit } from "../../src/core/plots/data-and-fit";
import { inputs } from "../support/fit.mjs";

const rows = Array.from({ length: 40 }, (_, i) => ({
  x: i / 4,
  z: Math.cos(i),
  t: i % 4,
  y: Math.sin(i / 6) + Math.sin(i * i) / 5,
}));
const analysisOf = (formula) => fitModel(...inputs(rows, { formula }));
const lineOf = (formula) =>
  dataAndFit.draw(analysisOf(formula), 0).charts[0].layers.find(({ mark }) => mark === "line");

test.each([
  ["y ~ poly(x, 3) + z", "y ~ x + I(x^2) + I(x^3) + z"],
  ["y ~ ns(x, 3) + offset(z)", "I(y - z) ~ ns(x, knots = c(3.25, 6.5))"],
])("%s is drawn as the curve of %s", (formula, same) => {
  const [line, expected] = [lineOf(formula), lineOf(same)];
  expect(line.x).toEqual(expected.x);
  expect(line.y).toEqual(expected.y.map((height) => expect.closeTo(height, 9)));
});

test("a spline is plotted against its column, and indicators against nothing", () => {
  expect(dataAndFit.choice(analysisOf("y ~ ns(x, 3) + i(t, z, ref = 0)")).options).toEqual(["x"]);
});
