/** The simulated samples that ship with the extension, by their files in samples/. */
export const SAMPLES = [
  { file: "assay.gls.json", label: "Calibration curve", detail: "The spread grows with the concentration" },
  { file: "series.gls.json", label: "Monthly series", detail: "AR(1) errors, and a forecast" },
  { file: "panel.gls.json", label: "Firms over ten years", detail: "AR(1) errors within each firm" },
  { file: "trial.gls.json", label: "Trial with drop-out", detail: "Repeated visits, with unstructured covariance" },
  { file: "asthma.gls.json", label: "A yes or no at each visit", detail: "Logistic regression by GEE" },
  {
    file: "asthma-attacks.gls.json",
    label: "Counts at each visit",
    detail: "Mixed negative binomial, with an exposure",
  },
  { file: "pupils.gls.json", label: "Pupils in classes in schools", detail: "Nested random intercepts" },
  { file: "studies.gls.json", label: "Studies of one treatment", detail: "Random-effects meta-regression" },
  { file: "places.gls.json", label: "Soil cores", detail: "Spatial correlation, and kriging" },
  { file: "species.gls.json", label: "Related species", detail: "Pagel's lambda on a tree" },
  { file: "laboratories.gls.json", label: "Laboratory readings", detail: "A given covariance matrix" },
  { file: "noisy-regressor.gls.json", label: "Noisy regressor", detail: "Two-stage least squares, where GLS fails" },
];
