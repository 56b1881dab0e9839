import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Catalogue } from "../src/core/model/description";
import type { Model } from "../src/core/model/model";
import type { Plan } from "../src/core/plan/plan";
import type { Result } from "../src/core/result";
import type { TableSummary } from "../src/worker/queries";
import type { Terms } from "../src/core/formula/terms";
import type { Services } from "./services";
import type { State, View } from "./state";
import type { Asked } from "./use-query";

export interface Host extends Pick<Services, "query" | "action" | "edit"> {
  setView(changes: View): void;
}

/** What every part of the panel can see and do, once the table has been read. */
export interface Panel extends Host, State {
  readonly services: Services;
  readonly catalogue: Catalogue;
  readonly plan: Plan;
  readonly summary: TableSummary;
  readonly columnNames: readonly string[];
  /** The formula as the pickers show it: the last one that could be read. */
  readonly terms: Terms;
  readonly fit: Asked<{ model: Model }, Result>;
  /** Says how some work ended, where the eye and a screen reader will find it. */
  report(work: Promise<string | void>): void;
}

export const PanelContext = createContext<Panel | undefined>(undefined);

export function usePanel(): Panel {
  const panel = useContext(PanelContext);
  if (!panel) throw new Error("A part of the panel was drawn outside it.");
  return panel;
}
