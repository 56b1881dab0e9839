// Short ways to write a case on the simulated samples: `panel("ar1, cr2", { ...correlation("ar1"), ...errors("cr2") })`.
//
// Each file of cases/ exports a list `CASES`, and is found by itself. A case is `{ name, model, files?, also? }`.
// `files` holds further tables by name, as text or bytes. `also` holds figures beyond those of figures.mjs:
// `{ name: { r: "an R expression, run after the script", ours: (result) => a number or a list of them } }`.
// Figures that may be near 0 also have `scales`, which gives their standard errors in the same way.
export const on =
  (base) =>
  (name, fields = {}, also) => ({ name, model: { ...base, ...fields }, also });

export const assay = on({ data: "assay.csv", formula: "signal ~ concentration" });
export const series = on({ data: "series.csv", formula: "demand ~ price + temperature", time: "month" });
export const panel = on({ data: "panel.csv", formula: "investment ~ sales + grant", time: "year", group: "firm" });
export const trial = on({
  data: "trial.csv",
  formula: "score ~ baseline + arm*factor(week)",
  time: "week",
  group: "patient",
});
export const places = on({ data: "places.csv", formula: "carbon ~ elevation", coordinates: ["east", "north"] });
export const species = on({ data: "species.csv", formula: "log(territory) ~ log(mass)", label: "species" });
export const readings = on({ data: "laboratories.csv", formula: "resistance ~ temperature" });
export const pupils = on({ data: "pupils.csv", formula: "score ~ pretest + programme + (1 | school/class)" });
export const studies = on({ data: "studies.csv", formula: "effect ~ dose", knownVariance: { column: "se", as: "sd" } });
export const runoff = on({
  data: "noisy-regressor.csv",
  formula: "runoff ~ gauge",
  time: "day",
  instruments: { endogenous: ["gauge"], using: ["radar", "lag(radar)"] },
});

export const variance = (type, column, fixed) => ({ variance: { type, on: column, fixed } });
export const correlation = (type, fields) => ({ correlation: { type, ...fields } });
export const weights = (column, as) => ({ weights: { column, as } });
export const errors = (type, fields) => ({ standardErrors: { type, ...fields } });
