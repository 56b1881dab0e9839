import type { Role } from "../src/core/editing/roles";
import { inPanelWords } from "../src/core/model/controls";
import type { ModelPatch } from "../src/core/model/model";
import { type Problem } from "../src/core/problems";
import type { Step } from "../src/core/progress";
import { type Actions, CANCELLED, Failure, problemOf as asTold, type Queries } from "../src/protocol";

export interface QueryOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (step: Step) => void;
}

/** All that a part of the panel may ask of the rest. Queries and actions reject with a `Failure`. */
export interface Services {
  query<Name extends keyof Queries>(
    name: Name,
    input: Queries[Name]["input"],
    options?: QueryOptions,
  ): Promise<Queries[Name]["output"]>;
  action<Name extends keyof Actions>(name: Name, input: Actions[Name]["input"]): Promise<Actions[Name]["output"]>;
  /** Changes the model, as one step of undo. */
  edit(patch: ModelPatch): void;
  /** Gives a column the role, or takes the role away if the column has it. */
  assignRole(column: string, role: Role): void;
  /** Whether the rest of the model allows that. */
  canAssign(column: string, role: Role): boolean;
  /** Shows this row of the table, from 0, in the sheet. */
  selectRow(row: number): void;
  /** Significant digits to show. */
  digits(): number;
}

/** True for a query that was cancelled or overtaken, which is nothing to report. */
export function isCancelled(error: unknown): boolean {
  return error instanceof Failure && error.problem.code === CANCELLED.code;
}

export function problemOf(error: unknown): Problem {
  const problem = asTold(error);
  return { ...problem, message: inPanelWords(problem.message) };
}
