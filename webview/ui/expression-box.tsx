import { useEffect } from "preact/hooks";
import type { Problem } from "../../src/core/problems";
import { useDraft } from "./fields";

const PAUSE_MILLISECONDS = 700;

interface ExpressionBoxProps {
  readonly label: string;
  readonly value: string;
  readonly placeholder: string;
  /** What is wrong with `value`. */
  readonly problem?: Problem;
  /** A draft that passes is committed after a pause in the typing, without waiting for Enter. */
  isComplete?(text: string): boolean;
  onCommit(text: string): void;
}

/** A formula or a filter. A copy of the text lies behind the box, to give it its height and to mark a fault's place. */
export function ExpressionBox({ label, value, placeholder, problem, isComplete, onCommit }: ExpressionBoxProps) {
  const [draft, setDraft] = useDraft(value);
  const commit = (text: string) => text === value || onCommit(text);
  useEffect(() => {
    const timer = setTimeout(() => isComplete?.(draft) && commit(draft), PAUSE_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [draft, value]);
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key === "Escape") setDraft(value);
    if (event.key !== "Enter" || event.isComposing) return;
    event.preventDefault();
    commit(draft);
  };
  const span = draft === value ? problem?.span : undefined;
  const [from, to] = span ?? [0, 0];
  return (
    <div class="expression">
      <div aria-hidden="true">
        {draft.slice(0, from)}
        {span && <mark>{draft.slice(from, to) || " "}</mark>}
        {draft.slice(span ? Math.max(to, from + 1) : 0)}{" "}
      </div>
      <textarea
        rows={1}
        aria-label={label}
        aria-invalid={Boolean(problem)}
        title={problem?.message}
        placeholder={placeholder}
        spellcheck={false}
        data-applied={draft === value || undefined}
        value={draft}
        onInput={(event) => setDraft(event.currentTarget.value.replace(/\r?\n/g, " "))}
        onBlur={() => commit(draft)}
        onKeyDown={onKeyDown}
      />
    </div>
  );
}
