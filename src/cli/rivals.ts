// A rival on the command line is a few words, each a structure, a method or a standard error: 'ar1:rho=0.5 ml cr2'.
import { describeErrors } from "../core/analysis/words";
import { catalogue } from "../core/catalogue";
import { type ErrorModel, METHODS, type Rival } from "../core/model/model";
import { quoted, suggestion } from "../core/phrases";
import { UsageError } from "./arguments";
import { type Fields, parseStructure, splitAt, typeOf } from "./structures";

const UNLABELLED = { label: "", help: "" };

export function parseStandardErrors(text: string, what: string): ErrorModel["standardErrors"] {
  return parseStructure(text, catalogue().standardErrors, what) as ErrorModel["standardErrors"];
}

function parseWeights(text: string): ErrorModel["weights"] {
  const description: Fields = {
    type: "weights",
    fields: [
      { ...UNLABELLED, name: "column", kind: "number-column" },
      { ...UNLABELLED, name: "as", kind: "choice", choices: catalogue().weights, optional: true },
    ],
  };
  const { type: _type, ...fields } = parseStructure(text, [description], "--compare");
  return { as: "inverse-variance", ...fields } as ErrorModel["weights"];
}

function parseWord(word: string): ErrorModel {
  const { variances, correlations, standardErrors } = catalogue();
  const type = typeOf(word);
  const method = METHODS.find((name) => name === type);
  const has = (descriptions: readonly Fields[]) => descriptions.some((description) => description.type === type);
  if (type === "ols") return {};
  if (type === "iterate" || type === "no-iterate") return { iterate: type === "iterate" };
  if (type === "weights") return { weights: parseWeights(word) };
  if (method) return { method };
  if (has(variances)) return { variance: parseStructure(word, variances, "--compare") };
  if (has(correlations)) return { correlation: parseStructure(word, correlations, "--compare") };
  if (has(standardErrors)) return { standardErrors: parseStandardErrors(word, "--compare") };
  const structures = [...standardErrors, ...variances, ...correlations].map((description) => description.type);
  const words = ["ols", "weights", ...structures, ...METHODS];
  throw new UsageError(`--compare does not know ${quoted(type)}.${suggestion(type, words)}`);
}

export function parseRival(text: string): Rival {
  const fields = splitAt(text, " ").flatMap((word) => Object.entries(parseWord(word)));
  const errors: ErrorModel = Object.fromEntries(fields);
  if (Object.keys(errors).length < fields.length)
    throw new UsageError(`${quoted(text)} is more than one analysis. Give each rival its own --compare.`);
  return { name: describeErrors(errors), ...errors };
}
