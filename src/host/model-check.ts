// A bundle of its own: the schema knows every structure, and activation must load none of them.
import { modelJsonSchema, parseModel } from "../core/validation/schema";
import { AitkenError } from "../core/problems";
import type { Reading } from "./model-home";

export { modelJsonSchema };

export function readModel(text: string): Reading {
  try {
    return { model: parseModel(JSON.parse(text)) };
  } catch (error) {
    if (error instanceof AitkenError) return { problem: error.problem };
    if (!(error instanceof SyntaxError)) throw error;
    const message =
      text.trim() === ""
        ? 'This file is empty. To make a model, right-click a data file, choose "Analyze with Aitken", then "Save model".'
        : `This file is not valid JSON: ${error.message}.`;
    return { problem: { code: "bad-model", message } };
  }
}
