// The panel's controls by their accessible names. `panel` is the frame that Window gives.
export const picker = (panel, name) => panel.getByRole("combobox", { name, exact: true });
export const button = (panel, name) => panel.getByRole("button", { name, exact: true });
export const formulaBox = (panel) => panel.getByRole("textbox", { name: "Formula" });
export const table = (panel, name) => panel.getByRole("table", { name, exact: true });
export const coefficientTable = (panel) => table(panel, "Coefficients");
export const sheet = (panel) => panel.getByRole("grid", { name: "Data" });
export const header = (panel, name) => sheet(panel).getByRole("columnheader", { name: new RegExp(`^${name},`) });

export const showTab = (panel, name) => panel.getByRole("tab", { name, exact: true }).click();

export async function chooseInMenu(panel, opener, entry) {
  await opener.click();
  await panel.getByRole("menu").getByText(entry, { exact: true }).click();
}

/** By its label alone, without the words that explain it. */
export const option = (panel, label) => panel.getByRole("option").locator(".name").getByText(label, { exact: true });

/** Opens the pickers that the study hides. */
export async function showAllOptions(panel) {
  await panel.getByRole("button", { name: /^(All|Fewer) options$/ }).waitFor();
  if (await button(panel, "All options").isVisible()) await button(panel, "All options").click();
}

export const QUESTION = "How do the rows relate?";

/** The pickers that a study may hide. */
const OPTIONAL =
  /^(Random effects|Absorbed effects|Time|Group|Weights|Known variance|Variance|Correlation|Method|Apart for each|And by|Endogenous|Baseline of .*)$/;

export async function pick(panel, name, label) {
  if (OPTIONAL.test(name) && !(await picker(panel, name).isVisible())) await showAllOptions(panel);
  await picker(panel, name).click();
  await option(panel, label).click();
}

export async function tick(panel, ...regressors) {
  for (const name of regressors) await panel.getByRole("checkbox", { name, exact: true }).click();
}

export async function typeFormula(panel, formula) {
  await formulaBox(panel).fill(formula);
  await formulaBox(panel).press("Enter");
}

/** A table's cells as they are written, without its headings. */
export function cellsOf(panel, name) {
  return table(panel, name)
    .locator("tbody tr:not(.section)")
    .evaluateAll((rows) => rows.map(({ cells }) => [...cells].map((cell) => cell.textContent.trim())));
}

/** Each term on show, with its estimate and standard error. */
export async function coefficients(panel) {
  return (await cellsOf(panel, "Coefficients")).map((cells) => cells.slice(0, 3));
}
