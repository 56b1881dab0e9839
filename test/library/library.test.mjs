// The built library, as a program uses it. The samples are simulated.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";

const { AitkenError, check, fit } = createRequire(import.meta.url)("aitken");

const sample = (name) => readFileSync(`samples/${name}`);
const modelOf = (name) => JSON.parse(sample(`${name}.gls.json`));
const printed = (...words) =>
  JSON.parse(execFileSync(process.execPath, ["../dist/cli.js", ...words, "--json"], { cwd: "samples" }));

function failureOf(work) {
  try {
    return work() && undefined;
  } catch (error) {
    return error;
  }
}

// By hand: Sxx = 10 and Sxy = 6, so y = 2.2 + 0.6x; S = 2.4, so the slope's variance is 2.4 / 3 / 10.
const LINE = "x,y\n1,2\n2,4\n3,5\n4,4\n5,5\n";
const SLOPE = { term: "x", estimate: expect.closeTo(0.6, 12), se: expect.closeTo(Math.sqrt(0.08), 12) };
const MODEL = { version: 1, data: "d.csv", formula: "y ~ x" };
const BYTES = new TextEncoder().encode(LINE);

describe("fit", () => {
  test.each([
    ["text", { "d.csv": LINE }],
    ["bytes", { "d.csv": BYTES }],
    ["an ArrayBuffer", { "d.csv": BYTES.buffer }],
    [
      "a view of part of a buffer",
      { "d.csv": new DataView(new TextEncoder().encode(`9${LINE}9`).buffer, 1, LINE.length) },
    ],
    ["a Map", new Map([["d.csv", LINE]])],
    ["a function", () => LINE],
  ])("takes %s", (_, files) => {
    expect(fit(MODEL, files).coefficients[1]).toMatchObject(SLOPE);
  });

  test.each(["series", "species"])("returns what --json prints for %s", (name) => {
    expect(fit(modelOf(name), sample)).toStrictEqual(printed("fit", `${name}.gls.json`));
  });

  test("applies the model's encoding to bytes, and not to text", () => {
    const text = LINE.replace("x", "é");
    const model = { ...MODEL, formula: "y ~ é", read: { encoding: "windows-1252" } };
    for (const contents of [text, Buffer.from(text, "latin1")])
      expect(fit(model, { "d.csv": contents }).coefficients[1]).toMatchObject({ ...SLOPE, term: "é" });
  });

  test("leaves its arguments alone", () => {
    const [model, bytes] = [structuredClone(MODEL), BYTES.slice()];
    fit(model, { "d.csv": bytes });
    expect([model, bytes]).toEqual([MODEL, BYTES]);
  });

  test("is cancelled by a progress that throws, and works afterwards", () => {
    const before = fit(modelOf("series"), sample);
    const progress = () => {
      throw new Error("stop");
    };
    expect(() => fit(modelOf("series"), sample, { progress })).toThrow("stop");
    expect(fit(modelOf("series"), sample)).toEqual(before);
  });
});

describe("check", () => {
  const model = { version: 1, data: "series.csv", formula: "demand ~ price + temperature" };

  test.each([true, false])("returns what --json prints, and a model that fits (quick: %s)", (quick) => {
    const checked = check(model, sample, { quick });
    expect(checked).toMatchObject(printed("check", model.data, "-f", model.formula, ...(quick ? ["--quick"] : [])));
    // The sample's errors were drawn as AR(1).
    expect(checked.recommended).toMatchObject({ ...model, time: "month" });
    expect(fit(checked.recommended, sample).conventions.errors).toMatch(/^AR/);
  });
});

describe.each([fit, check])("an error has a code (%#)", (run) => {
  test.each([
    ["no model", undefined, {}, "bad-model", /model/],
    ["a misspelt field", { ...MODEL, grup: "x" }, {}, "bad-model", /"group"/],
    ["no files", MODEL, undefined, "bad-file", /"d.csv", which was not given\./],
    ["another name", MODEL, { "D.csv": LINE }, "bad-file", /not given, only "D.csv"/],
    ["a name that every object has", { ...MODEL, data: "constructor" }, {}, "bad-file", /not given/],
    ["a promise", MODEL, { "d.csv": Promise.resolve(LINE) }, "bad-file", /Await/],
    ["rows in place of text", MODEL, { "d.csv": [{ x: 1, y: 2 }] }, "bad-file", /as text/],
    ["an unknown column", { ...MODEL, formula: "y ~ z" }, { "d.csv": LINE }, "unknown-column", /"z"/],
  ])("%s", (_, model, files, code, message) => {
    const error = failureOf(() => run(model, files));
    expect(error).toBeInstanceOf(AitkenError);
    expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
  });
});

test("it runs with no global but the language's own and the text codecs, and evaluates no text as code", () => {
  const module = { exports: {} };
  const options = { contextCodeGeneration: { strings: false } };
  runInNewContext(readFileSync("dist/library.cjs", "utf8"), { module, TextDecoder, TextEncoder }, options);
  const model = { ...modelOf("species"), diagnostics: true, intervals: true };
  expect(module.exports.fit(model, sample)).toEqual(fit(model, sample));
  const series = { version: 1, data: "series.csv", formula: "demand ~ price" };
  expect(module.exports.check(series, sample)).toEqual(check(series, sample));
});
