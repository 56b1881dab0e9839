import type { Model, ModelPatch } from "../../src/core/model/model";

/**
 * What the panel takes from an advised model: its structures and their layout. The method and the standard errors stay
 * as they are now, which may not be as they were when the advice was asked for.
 */
export function structurePatch({ variance, correlation, time, group, coordinates }: Model): ModelPatch {
  return { variance: variance ?? null, correlation: correlation ?? null, time, group, coordinates };
}
