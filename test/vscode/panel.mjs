// The panel's controls by their accessible names. `panel` is the frame that Window gives.
export const picker = (panel, name) => panel.getByRole("combobox", { name, exact: true });
export const button = (panel, name) => panel.getByRole("button", { name, exact: true });
export const formulaBox = (panel) => panel.getByRole("textbox", { name: "Formula" });
export const coefficientTable = (panel) => panel.getByRole("table", { name: "Coefficients", exact: true });

export async function pick(panel, name, option) {
  await picker(panel, name).click();
  await panel.getByRole("option", { name: option, exact: true }).click();
}

export async function tick(panel, ...regressors) {
  for (const name of regressors) await panel.getByRole("checkbox", { name, exact: true }).click();
}

export async function typeFormula(panel, formula) {
  await formulaBox(panel).fill(formula);
  await formulaBox(panel).press("Enter");
}

/** Each term on show, with its estimate and standard error as they are written. */
export function coefficients(panel) {
  return coefficientTable(panel)
    .locator("tbody tr")
    .evaluateAll((rows) => rows.map(({ cells }) => [...cells].slice(0, 3).map((cell) => cell.textContent.trim())));
}
