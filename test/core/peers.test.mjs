import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { expectFigures } from "../support/figures.mjs";
import { fitIn, MODEL_BASED, warningCodes } from "../support/fit.mjs";

const SAMPLES = new URL("../../samples/", import.meta.url);
const { cases } = JSON.parse(readFileSync(new URL("peers/figures.json", import.meta.url), "utf8"));

test.each(cases)("$name agrees with $peer", ({ model, expect: { errorParameters = [], ...figures }, tolerance }) => {
  const result = fitIn(SAMPLES, { ...MODEL_BASED, ...model });
  expectFigures(result, figures, tolerance);
  const inPeerOrder = errorParameters.map(({ name }) => result.errorParameters.find((ours) => ours.name === name));
  expectFigures(inPeerOrder, errorParameters, tolerance);
  expect(warningCodes(result).filter((code) => ["boundary", "not-converged"].includes(code))).toEqual([]);
});
