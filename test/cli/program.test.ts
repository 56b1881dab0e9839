// The built program, run as a user runs it. All data are made up.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseHTML } from "linkedom";
import Papa from "papaparse";
import { afterAll, describe, expect, it } from "vitest";
import { version } from "../../package.json";

const PROGRAM = resolve("dist/cli.js");
const sample = (name) => resolve("samples", name);
const folder = mkdtempSync(join(tmpdir(), "aitken cli "));
afterAll(() => rmSync(folder, { recursive: true }));

const aitken = (...words) => spawnSync(process.execPath, [PROGRAM, ...words], { cwd: folder, encoding: "utf8" });
const textOf = (name) => readFileSync(join(folder, name), "utf8");
const rowsOf = (text) => Papa.parse(text.trim(), { header: true }).data;

function file(name, text) {
  writeFileSync(join(folder, name), text);
  return name;
}

function outputOf(...words) {
  const { status, stdout, stderr } = aitken(...words);
  expect(status, stderr).toBe(0);
  return stdout;
}

const jsonOf = (...words) => JSON.parse(outputOf(...words, "--json"));

// By hand: Sxx = 10 and Sxy = 6, so y = 2.2 + 0.6x; S = 2.4, so the slope's variance is 2.4 / 3 / 10.
const LINE = "x,y\n1,2\n2,4\n3,5\n4,4\n5,5\n";
const SLOPE = { term: "x", estimate: expect.closeTo(0.6, 12), se: expect.closeTo(Math.sqrt(0.08), 12) };
const FIT = ["fit", file("line.csv", LINE), "-f", "y ~ x"];

describe("aitken", () => {
  it("tells its version, and how it is used", () => {
    expect(outputOf("--version")).toBe(`${version}\n`);
    expect(outputOf("fit", "--help")).toMatch(/aitken check[^]*--formula[^]*arma:p=N,q=N/);
  });

  it.each([
    [[], /aitken fit data\.csv/],
    [["fti", "line.csv"], /"fit"/],
    [["fit", "line.csv"], /x \(number\) and y \(number\)/],
    [[...FIT, "--table", "errors"], /It has coefficients/],
    [[...FIT, "--jsno"], /--json/],
  ])("exits with 2 on %j", (words, message) => {
    expect(aitken(...words)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
  });

  it.each([
    [["fit", "line.csv", "-f", "y ~ z"], "unknown-column", /y ~ z\n {6}\^\n.*separated by comma/],
    [["fit", "absent.csv", "-f", "y ~ x"], "bad-file", /no such file/],
    [["fit", ".", "-f", "y ~ x"], "bad-file", /folder/],
    [["fit", file("broken.gls.json", '{\n"version": 1,,')], "bad-model", /not valid JSON/],
    [[...FIT, "-o", "absent/out.txt"], "bad-file", /cannot be written/],
  ])("exits with 1 on %j", (words, code, message) => {
    expect(aitken(...words)).toMatchObject({ status: 1, stdout: "", stderr: expect.stringMatching(message) });
    const { status, stdout, stderr } = aitken(...words, "--json");
    expect([status, JSON.parse(stdout).error.code, stderr]).toEqual([1, code, ""]);
  });

  it("never writes over an input", () => {
    expect(aitken(...FIT, "--save-data", "./line.csv").status).toBe(2);
    expect(textOf("line.csv")).toBe(LINE);
  });
});

describe("aitken fit", () => {
  it.each([
    ["text", /^x +0\.6000 +0\.2828 +2\.12 +0\.124 /m],
    ["markdown", /^\| x +\| +0\.6000 \| 0\.2828 \|/m],
    ["latex", /x & \$0\.6000\$ & \$0\.2828\$/],
    ["html", />x<\/td><td[^>]*>0\.6000<\/td><td[^>]*>0\.2828</],
    ["report", /^<!doctype html>[^]*ordinary least squares[^]*>0\.2828<[^]*<svg/],
    ["r", /"line\.csv"[^]*lm\(/],
  ])("writes %s", (format, pattern) => {
    expect(outputOf(...FIT, "--format", format)).toMatch(pattern);
  });

  it("gives programs every digit, and people as many as they ask for", () => {
    expect(jsonOf(...FIT).coefficients[1]).toMatchObject(SLOPE);
    expect(Number(rowsOf(outputOf(...FIT, "--format", "csv"))[1].SE)).toBeCloseTo(Math.sqrt(0.08), 14);
    expect(outputOf(...FIT, "--digits", "7")).toContain("0.2828427 ");
  });

  it("shows every part that is asked for", () => {
    const parts = ["--diagnostics", "--intervals", "--test", "price = -4", "--simulate", "20"];
    const text = outputOf("fit", sample("series.gls.json"), ...parts);
    const titles = ["Error parameters", "Hypotheses", "Comparison", "Simulation", "Residual tests", "Predictions"];
    for (const title of titles) expect(text).toContain(`\n\n${title}`);
    expect(text).toContain("profile-likelihood");
    expect(text).not.toMatch(/undefined|NaN|(?<!true\s+)null/);
  });

  it("computes a table that is named", () => {
    const [row] = rowsOf(
      outputOf(...FIT.with(1, file("open.csv", `${LINE}10,\n`)), "--table", "predictions", "--format", "csv"),
    );
    expect([row.Line, Number(row.Prediction)]).toEqual(["7", expect.closeTo(8.2, 12)]);
  });

  it("warns in every format, on stderr where the format has no place for it", () => {
    const words = ["fit", file("gap.csv", `${LINE}6,\n`), "-f", "y ~ x", "--format"];
    for (const format of ["text", "markdown", "html", "report"]) expect(outputOf(...words, format)).toContain("1 of 6");
    for (const format of ["csv", "latex", "r"]) expect(aitken(...words, format).stderr).toContain("Warning: 1 of 6");
  });

  it("offers flags that answer what it asks", () => {
    const words = ["fit", file("sentinel.csv", `${LINE}6,9999\n`), "-f", "y ~ x"];
    const [, flags] = /→ .*: {2}(.*)/.exec(aitken(...words).stderr);
    expect(jsonOf(...words, ...flags.split(" ")).coefficients[1]).toMatchObject(SLOPE);
  });

  it("marks a CSV file as UTF-8 for Excel, and not a pipe", () => {
    const piped = outputOf(...FIT, "--format", "csv");
    outputOf(...FIT, "-o", "marked.csv");
    expect([piped[0], textOf("marked.csv")]).toEqual(["T", `\ufeff${piped}`]);
  });

  describe.runIf(process.platform === "linux")("on Linux", () => {
    const inShell = (script) =>
      spawnSync("sh", ["-c", script, "sh", process.execPath, PROGRAM, ...FIT, "--json"], {
        cwd: folder,
        encoding: "utf8",
      });

    it("runs under a limit on addresses", () => {
      const { stdout, stderr } = inShell('ulimit -v 4000000; exec "$@"');
      expect([stderr, JSON.parse(stdout).coefficients[1]]).toMatchObject(["", SLOPE]);
    });

    it("says that the disk is full", () => {
      const { status, stderr } = inShell('exec "$@" > /dev/full');
      expect([status, stderr]).toEqual([1, "aitken: The output cannot be written: the disk is full.\n"]);
    });
  });

  it("offers to make a wide table long", () => {
    const words = ["fit", file("wide.csv", "site,2001,2002,2003,2004,2005\nA,2,4,5,4,5\n"), "-f", "value ~ year"];
    const [flags] = /--unpivot .*/.exec(aitken(...words).stderr);
    expect(jsonOf(...words, ...flags.replaceAll("'", "").split(" ")).coefficients[1]).toMatchObject({
      ...SLOPE,
      term: "year",
    });
  });

  it("saves a model that runs from any folder, and the data with the fit", () => {
    mkdirSync(join(folder, "models"));
    outputOf(...FIT, "--save-model", "models/line.gls.json", "--save-data", "fitted.csv");
    expect(JSON.parse(textOf("models/line.gls.json"))).toEqual({ version: 1, data: "../line.csv", formula: "y ~ x" });
    expect(jsonOf("fit", "models/line.gls.json").coefficients[1]).toMatchObject(SLOPE);
    const residuals = rowsOf(textOf("fitted.csv")).map((row) => Number(row.Residual));
    expect(residuals).toEqual([-0.8, 0.6, 1, -0.6, -0.2].map((residual) => expect.closeTo(residual, 12)));
  });

  it("keeps a name as text in the report and its plots", () => {
    const name = "<img src=x onerror=alert(1)>";
    const data = file("odd.csv", `${name},y,g\n1,2,</svg><script>\n2,4,a\n3,5,</svg><script>\n4,4,a\n5,5,a\n6,9,a\n`);
    const html = outputOf("fit", data, "-f", `y ~ \`${name}\` + g`, "--compare", "hc3", "--format", "report");
    const { document } = parseHTML(html);
    expect(document.querySelectorAll("img, script, [onerror]")).toHaveLength(0);
    for (const place of ["td", "svg text"]) {
      expect([...document.querySelectorAll(place)].some((node) => node.textContent.includes(name))).toBe(true);
    }
  });
});

describe("aitken check", () => {
  // The sample was simulated with AR(1) errors within each firm.
  const CHECK = ["check", sample("panel.csv"), "-f", "investment ~ sales + grant"];
  const FOUND = { time: "year", group: "firm", correlation: { type: "ar1" } };

  it("finds the layout and the error model, and saves them", () => {
    const text = outputOf(...CHECK, "--save-model", "best.gls.json");
    expect(text).toMatch(/"year" as the time, and "firm" as the group[^]*-\nAR\(1\) [^]*--correlation ar1\n$/);
    expect(JSON.parse(textOf("best.gls.json"))).toMatchObject(FOUND);
  });

  it("with --quick says whether OLS will do", () => {
    expect(outputOf(...CHECK, "--quick")).toMatch(/have a structure: AR\(1\)[^]*Coefficients by OLS/);
    expect(jsonOf(...CHECK, "--quick").found.model).toMatchObject(FOUND);
  });

  it("warns about the data, as a fit does", () => {
    const { warnings } = jsonOf("check", file("far.csv", `${LINE}6,-999\n`), "-f", "y ~ x");
    expect(warnings).toMatchObject([{ code: "suspect-missing", lines: [7] }, { code: "rows-dropped" }]);
  });
});
