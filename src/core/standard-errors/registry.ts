import { entryOf } from "../model/description";
import type { StandardErrorsSpec } from "../model/model";
import { cr0, cr1, cr2, cr3 } from "./clustered";
import { conley } from "./conley";
import { driscollKraay } from "./driscoll-kraay";
import type { StandardErrorsKind } from "./estimator";
import { jackknife } from "./jackknife";
import { kenwardRoger } from "./kenward-roger";
import { knappHartung } from "./knapp-hartung";
import { modelBased } from "./model-based";
import { neweyWest } from "./newey-west";
import { panelCorrected } from "./panel-corrected";
import { hc0, hc1, hc2, hc3, hc4 } from "./robust";
import { satterthwaite } from "./satterthwaite";
import { survey } from "./survey";
import { wildBootstrap } from "./wild-bootstrap";

export const STANDARD_ERRORS: readonly StandardErrorsKind[] = [
  modelBased,
  kenwardRoger,
  satterthwaite,
  knappHartung,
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
  wildBootstrap,
  driscollKraay,
  panelCorrected,
  conley,
  survey,
  jackknife,
];

export const standardErrorsKindOf = ({ type }: StandardErrorsSpec) => entryOf(STANDARD_ERRORS, type, "standardErrors");
