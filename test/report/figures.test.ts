import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parameterCell } from "../../src/report/builders/fit";
import { figureText } from "../../src/report/figures";
import { levelText } from "../../src/core/phrases";

describe("a figure for people", () => {
  it.each([
    ["number", 1.23456, "1.235"],
    ["number", -0.00012344, "-0.0001234"],
    ["number", 0.000012344, "1.234e-5"],
    ["number", 9.99996, "10.00"],
    ["number", 1234567.8, "1234568"],
    ["number", 1.23456e12, "1.235e12"],
    ["number", -0, "0"],
    ["statistic", -0.001, "0.00"],
    ["statistic", -1234.567, "-1234.57"],
    ["count", 1234567, "1,234,567"],
    ["line", 12345, "12345"],
    ["df", 12.000000001, "12"],
    ["df", 12.34, "12.3"],
    ["p", 0.04567, "0.0457"],
    ["p", 1.234e-40, "1.23e-40"],
    ["p", 0, "<1e-300"],
    ["share", 0.2849, "28.5%"],
    ["share", 0.00001, "<0.1%"],
    ["number", null, "—"],
    ["number", NaN, "—"],
  ])("of kind %s: %d is %s", (kind, value, text) => {
    expect(figureText({ kind, value }, 4)).toBe(text);
  });

  it("is within half a unit of its last significant digit", () => {
    const values = fc.double({ min: -1e300, max: 1e300, noNaN: true }).filter((value) => Math.abs(value) > 1e-300);
    const property = fc.property(values, fc.integer({ min: 1, max: 12 }), (value, digits) => {
      const shown = Number(figureText({ kind: "number", value }, digits));
      expect(Math.abs(shown / value - 1)).toBeLessThanOrEqual(0.501 * 10 ** (1 - digits));
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  it("keeps the digits that its standard error resolves", () => {
    expect(figureText({ kind: "number", value: 2019.3712, uncertainty: 0.02 }, 4)).toBe("2019.371");
  });

  it("never rounds a correlation up to 1", () => {
    expect(figureText(parameterCell({ name: "rho", of: "correlation", estimate: 0.999999 }), 4)).toBe("0.999999");
  });

  it("names a level without rounding error", () => {
    expect([0.95, 0.975, 1 - 0.95].map(levelText)).toEqual(["95%", "97.5%", "5%"]);
  });
});
