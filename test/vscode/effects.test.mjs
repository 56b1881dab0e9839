import { expectCells, expectShown, expectText, fitOf, test } from "./fixtures.mjs";
import { button, pick, showTab, typeFormula } from "./panel.mjs";

const formula = "score ~ baseline + arm*factor(week)";

test("Effects opens on the treatment at each visit, follows its pickers, and outlives its column", async ({
  window,
}) => {
  const contrastsOf = (request) => fitOf(window, "trial.csv", { formula, means: [request] }).means[0].contrasts;
  const cells = ({ estimate, se, lower, upper }) => [null, estimate, se, lower, upper];
  const panel = await window.analyze("trial.csv");
  await typeFormula(panel, formula);
  await showTab(panel, "Effects");
  const byWeek = contrastsOf({ of: ["arm"], by: ["week"], contrasts: "control" });
  await expectCells(panel, "Difference in score, treated − placebo, by week", byWeek.map(cells));
  const plot = panel.getByRole("figure", { name: "Effects" });
  await plot.scrollIntoViewIfNeeded();
  await expectText(plot, /treated − placebo/);

  await pick(panel, "For each", "week");
  await button(panel, "Remove arm").click();
  await pick(panel, "Compare", "All pairs");
  const pairs = contrastsOf({ of: ["week"], contrasts: "pairwise" });
  await expectCells(panel, "Difference in score between values of week", pairs.map(cells));

  await typeFormula(panel, "score ~ baseline + arm");
  await expectText(panel.getByRole("tabpanel", { name: "Effects" }), /"week" is not among the formula's regressors/);
  await showTab(panel, "Coefficients");
  await expectShown(panel, fitOf(window, "trial.csv", { formula: "score ~ baseline + arm" }));
});
