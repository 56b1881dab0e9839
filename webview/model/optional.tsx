import { type ComponentChildren, createContext } from "preact";
import { useContext, useRef } from "preact/hooks";
import type { StudyPicker } from "../../src/core/editing/study/studies";
import { fieldsMentioned } from "../../src/core/model/controls";
import { type Panel, usePanel } from "../panel";

interface Relevance {
  readonly shows: readonly StudyPicker[];
  /** Counts the times that the user has asked for other pickers. */
  readonly round: number;
}

/** The pickers that matter in the study. Without it, as for a rival, every picker is on show. */
export const Relevant = createContext<Relevance | undefined>(undefined);

interface OptionalProps {
  /** Without a name, no study asks for it. */
  readonly name?: StudyPicker;
  /** The model sets it, or cannot do without it. */
  readonly isUsed?: unknown;
  readonly children: ComponentChildren;
}

/** The fit's error or one of its warnings sends the reader to this picker, and has no button in its place. */
export function isPointedTo({ problem, answer }: Panel["fit"], field: string): boolean {
  const problems = problem ? [problem] : (answer?.output.warnings ?? []);
  return problems.some(
    (each) =>
      fieldsMentioned(each.message).includes(field) || (each.field === field && (each === problem || !each.remedies)),
  );
}

/**
 * A control that is hidden until the study, the model or a message has a use for it. One that has had the focus stays until the
 * pickers are chosen anew, so that it does not vanish under the hand that empties it.
 */
export function Optional({ name, isUsed, children }: OptionalProps) {
  const relevant = useContext(Relevant);
  const touchedIn = useRef<number>(undefined);
  const { fit } = usePanel();
  const isShown =
    !relevant ||
    isUsed ||
    (name && (relevant.shows.includes(name) || isPointedTo(fit, name))) ||
    touchedIn.current === relevant.round;
  if (!isShown) return null;
  return (
    <div class="optional" onFocusIn={() => (touchedIn.current = relevant?.round)}>
      {children}
    </div>
  );
}
