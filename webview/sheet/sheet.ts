import { h, render } from "preact";
import "../../media/sheet.css";
import type { Model } from "../../src/core/model/model";
import type { TableSummary } from "../../src/worker/queries";
import { element } from "../dom";
import type { Services } from "../services";
import { Sheet } from "./controller";
import { Grid, idOf } from "./grid";
import { listen } from "./input";
import { Toolbar } from "./toolbar";

export function createSheet(services: Services) {
  const toolbar = element("div", { class: "sheet-toolbar" });
  const viewport = element("div", {
    class: "sheet-viewport",
    role: "grid",
    tabindex: 0,
    "aria-label": "Data",
    "aria-readonly": "true",
    "aria-multiselectable": "true",
  });
  let sheet: Sheet | undefined;

  const paint = (sheet: Sheet) => {
    render(h(Toolbar, { sheet }), toolbar);
    render(h(Grid, { sheet }), viewport);
    viewport.ariaRowCount = String(sheet.size.rows + 1);
    viewport.ariaColCount = String(sheet.size.columns + 1);
    viewport.ariaBusy = String(sheet.content.isBusy || sheet.content.store.isBusy);
    const active = idOf(sheet.selection.active);
    if (document.getElementById(active)) viewport.setAttribute("aria-activedescendant", active);
    else viewport.removeAttribute("aria-activedescendant");
  };
  // A frame later, since drawing can bring up a scroll bar and so resize the window again.
  new ResizeObserver(() => requestAnimationFrame(() => sheet?.draw())).observe(viewport);

  return {
    element: element("div", { class: "sheet" }, toolbar, viewport),
    /** `summary` is a new object when the data changed; `fitted` is the model of the last good result. */
    update(model: Model, summary: TableSummary, fitted: Model | undefined) {
      if (!sheet) listen((sheet = new Sheet(services, viewport, model, summary, paint)));
      sheet.update(model, summary, fitted);
    },
    /** Selects a row of the table, from 0, and scrolls to it. */
    select: (row: number) => sheet?.selectRow(row),
  };
}
