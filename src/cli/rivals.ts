// A rival on the command line is a few words, each a structure, a method or a standard error: 'ar1:rho=0.5 ml cr2'.
import { withImpliedFamily } from "../core/analysis/implied-family";
import { CATALOGUE, planFor } from "../core/catalogue";
import {
  type ErrorModel,
  KNOWN_VARIANCE_KINDS,
  type Model,
  plainName,
  type Rival,
  WEIGHT_KINDS,
  varianceField,
  varianceFunctions,
} from "../core/model/model";
import { quoted, suggestion } from "../core/phrases";
import { methodsIn } from "../core/plan/plan";
import { nameOf } from "../core/plan/words";
import type { Table } from "../core/table/table";
import { type Fields, parseStructure, splitAt, typeOf } from "./structures";
import { UsageError } from "./usage";

export const METHODS = methodsIn(CATALOGUE).map(({ value }) => value);

const UNLABELLED = { label: "", help: "" };

/** A column and what it holds, by default the first of these kinds: weights:w,sd. */
function parseColumn<Kind extends string>(text: string, kinds: readonly Kind[]): { column: string; as: Kind } {
  const description: Fields = {
    type: typeOf(text),
    fields: [
      { ...UNLABELLED, name: "column", kind: "number-column" },
      {
        ...UNLABELLED,
        name: "as",
        kind: "choice",
        choices: kinds.map((value) => ({ value, label: value })),
        optional: true,
      },
    ],
  };
  const { column, as } = parseStructure(text, [description], "--compare");
  return { column: String(column), as: kinds.find((kind) => kind === as) ?? kinds[0] };
}

function parseWord(word: string): ErrorModel {
  const { variances, correlations, standardErrors } = CATALOGUE;
  const type = typeOf(word);
  const method = METHODS.find((name) => name === type);
  const has = (descriptions: readonly Fields[]) => descriptions.some((description) => description.type === type);
  if (type === "ols") return {};
  if (type === "iterate" || type === "no-iterate") return { iterate: type === "iterate" };
  if (type === "weights") return { weights: parseColumn(word, WEIGHT_KINDS) };
  if (type === "random") return { random: true };
  if (type === "known-variance") return { knownVariance: parseColumn(word, KNOWN_VARIANCE_KINDS) };
  if (method) return { method };
  if (has(variances)) return { variance: parseStructure(word, variances, "--compare") };
  if (has(correlations)) return { correlation: parseStructure(word, correlations, "--compare") };
  if (has(standardErrors)) return { standardErrors: parseStructure(word, standardErrors, "--compare") } as ErrorModel;
  const structures = [...standardErrors, ...variances, ...correlations].map((description) => description.type);
  const words = ["ols", "weights", "known-variance", "random", ...structures, ...METHODS];
  throw new UsageError(`--compare does not know ${quoted(type)}.${suggestion(type, words)}`);
}

/** Under a family, which the table may imply, the rival "ols" is no least squares. */
export function withPlainNames(model: Model, table: Table): Model {
  const plain = plainName(withImpliedFamily(table, model));
  return {
    ...model,
    compare: model.compare?.map((rival) => ({ ...rival, name: rival.name.replace(/^OLS\b/, plain) })),
  };
}

export function parseRival(text: string): Rival {
  const words = splitAt(text, " ").map(parseWord);
  const variance = varianceField(words.flatMap(varianceFunctions));
  const fields = [...words.filter((word) => !word.variance), variance ? { variance } : {}].flatMap((word) =>
    Object.entries(word),
  );
  const errors: ErrorModel = Object.fromEntries(fields);
  if (Object.keys(errors).length < fields.length)
    throw new UsageError(`${quoted(text)} is more than one analysis. Give each rival its own --compare.`);
  return { name: nameOf(planFor(errors)), ...errors };
}
