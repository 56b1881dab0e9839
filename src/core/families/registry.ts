import type { Model } from "../model/model";
import { binomial } from "./binomial";
import { negativeBinomial, poisson } from "./counts";
import type { Family } from "./family";

export const FAMILIES: readonly Family[] = [binomial, poisson, negativeBinomial];

/** Undefined for a Gaussian model. */
export const familyOf = (model: Pick<Model, "family">) => FAMILIES.find(({ value }) => value === model.family);
