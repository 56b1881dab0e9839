import { expectCells, expectText, fitOf, test } from "./fixtures.mjs";
import { pick, showTab, tick } from "./panel.mjs";

const ratios = ({ coefficients }) =>
  coefficients.slice(1).map(({ term, estimate, lower, upper }) => [term, ...[estimate, lower, upper].map(Math.exp)]);

test("a yes or no, and then a count, by clicks alone", async ({ window }) => {
  const related = { group: "patient", correlation: { type: "exchangeable" } };
  const panel = await window.analyze("asthma.csv");
  await pick(panel, "Response", "controlled");
  await tick(panel, "arm");
  await pick(panel, "Group", "patient");
  await pick(panel, "Correlation", "Exchangeable");
  const binary = fitOf(window, "asthma.csv", { ...related, formula: "controlled ~ arm" });
  await expectCells(panel, "Odds ratios for controlled = yes", ratios(binary));
  await showTab(panel, "Effects");
  await expectText(panel.getByRole("tabpanel", { name: "Effects" }), /Difference in the probability/);

  await showTab(panel, "Coefficients");
  await pick(panel, "Response", "attacks");
  await pick(panel, "Family", "A count (Poisson)");
  await pick(panel, "Exposure", "days");
  const formula = "attacks ~ arm + offset(log(days))";
  await expectCells(
    panel,
    "Rate ratios for attacks",
    ratios(fitOf(window, "asthma.csv", { ...related, formula, family: "poisson" })),
  );
});
