import { CORRELATIONS, VARIANCES } from "./covariance/registry";
import { FAMILIES } from "./families/registry";
import { FUNCTIONS } from "./functions/registry";
import type { Catalogue } from "./model/description";
import { type Plan, type Planned, planOf } from "./plan/plan";
import type { Procedure } from "./procedures/procedure";
import { PROCEDURES } from "./procedures/registry";
import { STANDARD_ERRORS } from "./standard-errors/registry";

/** Everything that a user can pick. */
export const CATALOGUE: Catalogue<Procedure> = {
  functions: FUNCTIONS,
  families: FAMILIES,
  variances: VARIANCES,
  correlations: CORRELATIONS,
  procedures: PROCEDURES,
  standardErrors: STANDARD_ERRORS,
};

/** The same without its functions, so that it can be sent to the panel. */
export const catalogue = (): Catalogue => JSON.parse(JSON.stringify(CATALOGUE)) as Catalogue;

export const planFor = (model: Planned): Plan<Procedure> => planOf(model, CATALOGUE);
