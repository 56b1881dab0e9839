import type { Model, StandardErrorsSpec } from "../../src/core/model/model";
import type { Result } from "../../src/core/result";
import type { Asked } from "../use-query";

/** The standard errors that the model got by default. Only its fit can tell, since they depend on the rows. */
export function defaultInUse({
  answer,
  current,
  busy,
}: Asked<{ model: Model }, Result>): StandardErrorsSpec | undefined {
  // The last answer stays while the next is on its way, so that the text does not flicker.
  return (current || busy) && !answer?.input.model.standardErrors ? answer?.output.standardErrors : undefined;
}
