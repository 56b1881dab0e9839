import { feasible } from "./feasible";
import { gls } from "./gls";
import type { Procedure } from "./procedure";
import { twoStage } from "./two-stage/two-stage";

/** The first is the default. */
export const PROCEDURES: readonly Procedure[] = [gls, feasible, twoStage];
