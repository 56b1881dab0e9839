import type { Model, ModelPatch } from "../../src/core/model/model";

/**
 * What the panel takes from an advised model: its structures, random terms among them, their layout, and a sandwich that
 * the advice brought. The method and the user's own standard errors stay as they are now, which may not be as they were
 * when the advice was `asked` for.
 */
export function structurePatch(advised: Model, asked: Model): ModelPatch {
  const { formula, family, variance = null, correlation = null, time, group, coordinates, standardErrors } = advised;
  const sandwich = standardErrors && !asked.standardErrors && { standardErrors };
  return { formula, variance, correlation, time, group, coordinates, ...(family && { family }), ...sandwich };
}
