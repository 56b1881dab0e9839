// The table of terms, and sampling weights.
import { assay, errors, panel, trial, weights } from "../samples.mjs";

export const CASES = [
  trial("type 2, unbalanced", {}),
  trial("type 3, CR2", { anovaType: 3, ...errors("cr2") }),
  assay("sampling weights", weights("sd", "probability")),
  panel("sampling weights, clustered", { ...weights("sales", "probability"), ...errors("cr1") }),
  panel("sampling weights, two stages", {
    ...weights("sales", "probability"),
    instruments: { endogenous: ["grant"], using: ["year"] },
  }),
];
