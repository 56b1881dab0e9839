import { estimate } from "../fit/estimate";
import { ANSWERS, FEATURES, ML, REML } from "../model/procedure";
import type { Procedure } from "./procedure";

/** Generalized least squares, with any error parameters at the maximum of a likelihood. */
export const gls: Procedure = {
  type: "gls",
  methods: [REML, ML],
  takes: FEATURES.filter((feature) => !["instruments", "family", "treatment"].includes(feature)),
  answers: ANSWERS,
  fit: estimate,
};
