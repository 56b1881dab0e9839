import { h, render } from "preact";
import "../../media/plots.css";
import type { Model } from "../../src/core/model/model";
import { element } from "../dom";
import type { Services } from "../services";
import { Gallery } from "./gallery";

export interface PlotsView {
  readonly element: HTMLElement;
  /** Called after each fit, with its model: the same model may have met changed data. */
  update(fitted: Model | undefined): void;
}

export function createPlots(services: Services): PlotsView {
  const plots = element("div", { class: "plots" });
  let revision = 0;
  return {
    element: plots,
    update: (model) => render(h(Gallery, { services, subject: model && { model, revision: ++revision } }), plots),
  };
}
