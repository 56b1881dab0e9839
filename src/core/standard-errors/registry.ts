import { entryOf } from "../model/description";
import type { StandardErrorsSpec } from "../model/model";
import { cr0, cr1, cr2, cr3 } from "./clustered";
import type { StandardErrorsKind } from "./estimator";
import { kenwardRoger } from "./kenward-roger";
import { modelBased } from "./model-based";
import { neweyWest } from "./newey-west";
import { hc0, hc1, hc2, hc3, hc4 } from "./robust";
import { satterthwaite } from "./satterthwaite";

export const STANDARD_ERRORS: readonly StandardErrorsKind[] = [
  modelBased,
  kenwardRoger,
  satterthwaite,
  hc0,
  hc1,
  hc2,
  hc3,
  hc4,
  neweyWest,
  cr0,
  cr1,
  cr2,
  cr3,
];

export const standardErrorsKindOf = ({ type }: StandardErrorsSpec) => entryOf(STANDARD_ERRORS, type, "standardErrors");
