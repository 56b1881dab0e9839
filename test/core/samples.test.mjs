import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fitIn } from "../support/fit.mjs";

const SAMPLES = new URL("../../samples/", import.meta.url);
const modelOf = (name) => JSON.parse(readFileSync(new URL(`${name}.gls.json`, SAMPLES), "utf8"));

/** As samples/README.md gives them. With a noisy gauge, GLS aims at half the slope. Over patients, log odds shrink by about √(1 + 0.35·1.5²). */
const TRUE_COEFFICIENTS = {
  assay: [1.5, 4.2],
  "assay-known-sd": [1.5, 4.2],
  asthma: [-0.75, 0.75, 0.15],
  "asthma-attacks": [Math.log(0.02), Math.log(0.6)],
  laboratories: [100, 0.385],
  "noisy-regressor": [5, 2],
  "noisy-regressor-ar1": [25, 1],
  panel: [4, 0.12, 1.5],
  places: [12, 0.1],
  pupils: [20, 0.6, 3],
  series: [520, -4, -6],
  species: [0.5, 0.75],
  studies: [0.1, 0.01],
  trial: [7, 0.7, -0.5, -1, -2, -2.5, -1, -2.5, -3.5],
};
const names = readdirSync(SAMPLES).flatMap((file) => file.match(/.*(?=\.gls\.json$)/) ?? []);

test.each(names)("%s finds the coefficients that it was simulated with", (name) => {
  const { coefficients, warnings } = fitIn(SAMPLES, modelOf(name));
  expect(coefficients).toHaveLength(TRUE_COEFFICIENTS[name].length);
  coefficients.forEach(({ estimate, se }, j) =>
    expect(Math.abs(estimate - TRUE_COEFFICIENTS[name][j]) / se).toBeLessThan(3),
  );
  expect(warnings.filter(({ code }) => ["boundary", "not-converged", "aliased"].includes(code))).toEqual([]);
});

test("the page on choosing a structure has today's figures for the noisy regressor", () => {
  const page = readFileSync(new URL("../../docs/choosing-a-structure.md", import.meta.url), "utf8").replace(/ +/g, " ");
  const gls = modelOf("noisy-regressor-ar1");
  for (const model of [{ ...gls, correlation: undefined }, gls, modelOf("noisy-regressor")]) {
    const { estimate, se, lower, upper } = fitIn(SAMPLES, model).coefficients[1];
    expect(page).toContain(
      `| ${estimate.toFixed(2)} | ${se.toFixed(3)} | ${lower.toFixed(2)} to ${upper.toFixed(2)} |`,
    );
  }
});
