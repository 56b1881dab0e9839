// The core, as its callers reach it: bytes and JSON in, a result or a coded error out.
import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { analyse } from "../../src/core/analyse";
import { referencedFiles } from "../../src/core/model/paths";
import { parseModel } from "../../src/core/validation/schema";
import { AitkenError, attempt } from "../../src/core/problems";
import { readTable } from "../../src/core/table/read";
import { toCsv } from "./simulation.mjs";

const bytesOf = (text) => new TextEncoder().encode(text);

/** The textbook's standard errors, which the oracles and nlme give. */
export const MODEL_BASED = { standardErrors: { type: "model" } };

/** `data` is rows or a file's text; `files` holds the text of trees and matrices by name. */
export function inputs(data, fields, files = {}) {
  const model = parseModel({ version: 1, data: "data.csv", formula: "y ~ x1 + x2", ...fields });
  const table = readTable(bytesOf(typeof data === "string" ? data : toCsv(data)), model.read);
  return [table, model, new Map(Object.entries(files).map(([name, text]) => [name, bytesOf(text)]))];
}

export const fit = (data, fields, files) => analyse(...inputs(data, fields, files));

/** Fits a model whose paths are relative to the URL `folder`. */
export function fitIn(folder, model) {
  const read = (path) => readFileSync(new URL(path, folder), "utf8");
  return fit(read(model.data), model, Object.fromEntries(referencedFiles(model).map((path) => [path, read(path)])));
}

function expectMentions(message, mentions) {
  for (const mention of mentions) {
    if (typeof mention === "number") expect(message).toMatch(new RegExp(`(?<![\\d.])${mention}(?!\\d)`));
    else expect(message).toMatch(mention);
  }
}

/** The work fails with this code, and a message that holds each of these words, numbers or patterns. */
export function expectRefusal(work, code, ...mentions) {
  const outcome = attempt(work);
  expect(outcome instanceof AitkenError ? outcome.code : "a result", outcome.message).toBe(code);
  expectMentions(outcome.message, mentions);
  return outcome.problem;
}

export const warningCodes = (result) => result.warnings.map(({ code }) => code);

export function expectWarning(result, code, ...mentions) {
  expect(warningCodes(result)).toContain(code);
  const warnings = result.warnings.filter((warning) => warning.code === code);
  expectMentions(warnings.map(({ message }) => message).join("\n"), mentions);
  return warnings[0];
}

export const estimatesOf = (result) =>
  Object.fromEntries(result.errorParameters.map(({ name, estimate }) => [name, estimate]));

/** The paths of any NaN or infinity, which JSON would turn into null in silence. */
export function notFinite(value, path = "result") {
  if (typeof value === "number") return Number.isFinite(value) ? [] : [path];
  if (value === null || typeof value !== "object") return [];
  return Object.entries(value).flatMap(([key, part]) => notFinite(part, `${path}.${key}`));
}
