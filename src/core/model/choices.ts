import type { Choice } from "./description";
import type { Method, WEIGHT_KINDS } from "./model";

function choices<Value extends string>(entries: Record<Value, [label: string, help: string]>): Choice[] {
  return Object.entries<[string, string]>(entries).map(([value, [label, help]]) => ({ value, label, help }));
}

export const WEIGHT_CHOICES = choices<(typeof WEIGHT_KINDS)[number]>({
  "inverse-variance": [
    "Inverse variances",
    "Larger means more precise. Also the number of replicates behind each mean.",
  ],
  variance: ["Variances", "Each row's error variance, up to a common factor."],
  sd: ["Standard deviations", "Each row's standard deviation or standard error, up to a common factor."],
  frequency: ["Frequencies", "Each row stands for that many identical rows."],
  probability: [
    "Sampling weights",
    "One over each row's chance of being in the survey. Standard errors are then robust.",
  ],
});

export const METHOD_CHOICES = choices<Method>({
  reml: ["REML", "Restricted maximum likelihood: the least biased estimates of the error parameters."],
  ml: ["ML", "Maximum likelihood: needed to compare the likelihoods of different regressors."],
  "prais-winsten": ["Prais-Winsten", "Rho from the residuals, keeping each series' first row."],
  "cochrane-orcutt": ["Cochrane-Orcutt", "Rho from the residuals, dropping each series' first row."],
});

/** What a picker calls naming no standard errors. */
export const DEFAULT_STANDARD_ERRORS = {
  label: "Default",
  help: "Those that suit the model: corrected for estimated error parameters, or clustered by a Group that it leaves out.",
};

export function labelOf(among: readonly Choice[], value: string): string {
  return among.find((choice) => choice.value === value)?.label ?? value;
}
