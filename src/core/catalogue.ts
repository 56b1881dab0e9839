import { CORRELATIONS, VARIANCES } from "./covariance/registry";
import { FUNCTIONS } from "./functions/registry";
import { METHOD_CHOICES, WEIGHT_CHOICES } from "./model/choices";
import type { Catalogue, Description } from "./model/description";
import { STANDARD_ERRORS } from "./standard-errors/registry";

/** A registry's entry without its functions, so that it can be sent to the panel. */
function described(entry: Description): Description {
  return Object.fromEntries(Object.entries(entry).filter(([, value]) => typeof value !== "function")) as Description;
}

/** Everything that a user can pick, as plain data. */
export function catalogue(): Catalogue {
  return {
    functions: FUNCTIONS.map(({ name, example, help }) => ({ name, example, help })),
    variances: VARIANCES.map(described),
    correlations: CORRELATIONS.map(described),
    weights: WEIGHT_CHOICES,
    methods: METHOD_CHOICES,
    standardErrors: STANDARD_ERRORS.map(described),
  };
}
