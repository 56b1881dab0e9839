import type { Model, ModelPatch } from "../../src/core/model/model";

/**
 * What the panel takes from an advised model: its structures, a random term among them, and their layout. The method and the standard errors stay
 * as they are now, which may not be as they were when the advice was asked for.
 */
export function structurePatch({ formula, variance, correlation, time, group, coordinates }: Model): ModelPatch {
  return { formula, variance: variance ?? null, correlation: correlation ?? null, time, group, coordinates };
}
