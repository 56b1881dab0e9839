import type { Choice } from "./description";
import type { Method, STANDARD_ERRORS, WEIGHT_KINDS } from "./model";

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
});

export const METHOD_CHOICES = choices<Method>({
  reml: ["REML", "Restricted maximum likelihood: the least biased estimates of the error parameters."],
  ml: ["ML", "Maximum likelihood: needed to compare the likelihoods of different regressors."],
  "prais-winsten": ["Prais-Winsten", "Rho from the residuals, keeping each series' first row."],
  "cochrane-orcutt": ["Cochrane-Orcutt", "Rho from the residuals, dropping each series' first row."],
});

export const STANDARD_ERROR_CHOICES = choices<(typeof STANDARD_ERRORS)[number]>({
  model: ["Model-based", "Right if the chosen error model is."],
  hc0: ["HC0", "White's: robust to unequal variances, in large samples."],
  hc1: ["HC1", "HC0 times n/(n − p), as Stata's robust."],
  hc2: ["HC2", "Robust to unequal variances, corrected for leverage."],
  hc3: ["HC3", "Robust to unequal variances; the usual choice for small samples."],
  hc4: ["HC4", "Robust to unequal variances, with rows of very high leverage."],
  hac: ["Newey-West", "Robust to unequal variances and to autocorrelation up to a lag."],
  cr0: ["CR0", "Robust to any correlation within clusters, if there are many."],
  cr1: ["CR1", "CR0 with Stata's small-sample factor."],
  cr2: ["CR2", "Clustered, with Satterthwaite degrees of freedom; the usual choice for few clusters."],
  cr3: ["CR3", "Clustered, by the jackknife; conservative."],
});

export function labelOf(among: readonly Choice[], value: string): string {
  return among.find((choice) => choice.value === value)?.label ?? value;
}
