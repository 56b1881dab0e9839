import { imputation } from "./adoption/imputation";
import { feasible } from "./feasible";
import { glm, mixedGlm } from "./glm/glm";
import { gls } from "./gls";
import type { Procedure } from "./procedure";
import { twoStage } from "./two-stage/two-stage";

/** The first is the default. Of those that a model calls for, the first is taken. */
export const PROCEDURES: readonly Procedure[] = [gls, feasible, imputation, twoStage, mixedGlm, glm];
