import { describe, expect, it } from "vitest";
import { readMatrix } from "../../src/core/table/matrix";
import { bytesOf, problemOf } from "./support";

const matrix = (text) => readMatrix(bytesOf(text));
const [LETTERS, YEARS] = [
  ["a", "b"],
  ["1990", "1991"],
];

describe("a matrix", () => {
  it.each([
    ["2,0.5\n0.25,1\n"],
    ["2;0,5\r\n0,25;1;\r\n\r\n"],
    [
      "# made up\n2.000000000000000000e+00 5.000000000000000000e-01\n2.500000000000000000e-01 1.000000000000000000e+00\n",
    ],
    ["Covariances\n2,0.5\n0.25,1\nSource: made up\n"],
    ["Covariances, made up\n\n2,0.5\n0.25,1\n"],
    ['"","a","b"\n"a",2,0.5\n"b",0.25,1\n', LETTERS, LETTERS],
    ['"a" "b"\n"a" 2 0.5\n"b" 0.25 1\n', LETTERS, LETTERS],
    ["Covariances,,\n,a,b\na,2,0.5\nb,0.25,1\n", LETTERS, LETTERS],
    ["year,1990,1991\n1990,2,0.5\n1991,0.25,1\n", YEARS, YEARS],
    ["a,b\n2,0.5\n0.25,1\n", undefined, LETTERS],
    ["0,1\n2,0.5\n0.25,1\n", undefined, ["0", "1"]],
    ["a,2,0.5\nb,0.25,1\n", LETTERS, undefined],
  ])("is read from %j", (text, rowNames?, columnNames?) => {
    expect(matrix(text)).toEqual({ size: 2, values: Float64Array.of(2, 0.5, 0.25, 1), rowNames, columnNames });
  });

  it.each([
    ["1.5,0,0\n0,1,0\n", "matrix-mismatch", /2 rows and 3 columns/],
    ["1,0,0\n0,1,NA\n0,0,1\n", "bad-file", /Line 2 .* "NA" in column 3/],
    ["l,0,0\n0,1,0\n0,0,1\n", "bad-file", /Line 1 .* "l" in column 1/],
    ["1,500\t2\n2\t1,500\n", "bad-file", /"1,500".*thousands/],
    ["1\n0,1\n0,0,1\n", "bad-file", /both triangles/],
    [`${"0,".repeat(5000)}1\n`, "too-large", /5,001/],
  ])("is refused: case %#", (text, code, message) => {
    expect(problemOf(() => matrix(text))).toMatchObject({ code, message: expect.stringMatching(message) });
  });
});
