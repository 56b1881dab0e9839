import type { Catalogue, Description } from "./model/description";
import { CORRELATIONS, VARIANCES } from "./covariance/registry";
import { METHOD_CHOICES, STANDARD_ERROR_CHOICES, WEIGHT_CHOICES } from "./model/choices";

function described({ type, label, help, fields, needs, uses, unordered, feasible, methods }: Description): Description {
  return { type, label, help, fields, needs, uses, unordered, feasible, methods };
}

/** Everything that a user can pick, as plain data. */
export function catalogue(): Catalogue {
  return {
    variances: VARIANCES.map(described),
    correlations: CORRELATIONS.map(described),
    weights: WEIGHT_CHOICES,
    methods: METHOD_CHOICES,
    standardErrors: STANDARD_ERROR_CHOICES,
  };
}
