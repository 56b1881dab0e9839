import { useEffect, useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Problem } from "../../src/core/problems";
import { usePanel } from "../panel";
import { movedBy } from "../popup";
import { type Completion, completionsAt } from "./completion";
import { CompletionList } from "./completion-list";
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
  const { summary, catalogue } = usePanel();
  const vocabulary = { columns: summary.columns, functions: catalogue.functions };
  const [draft, setDraft] = useDraft(value);
  const commit = (text: string) => text === value || onCommit(text);
  useEffect(() => {
    const timer = setTimeout(() => isComplete?.(draft) && commit(draft), PAUSE_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [draft, value]);
  const box = useRef<HTMLTextAreaElement>(null);
  const id = useId();
  const [completions, setCompletions] = useState<readonly Completion[]>([]);
  const [chosen, setChosen] = useState<number>();
  const [picked, setPicked] = useState<Completion>();
  useLayoutEffect(() => picked && box.current?.setSelectionRange(picked.caret, picked.caret), [picked]);
  const offer = (offered: readonly Completion[]) => {
    setCompletions(offered);
    setChosen(undefined);
  };
  const pick = (completion: Completion) => {
    setDraft(completion.text);
    setPicked(completion);
    offer([]);
  };
  /** Enter applies what was typed, unless the arrows have chosen from the list. */
  const isForList = ({ key, shiftKey, ctrlKey }: KeyboardEvent) => {
    if (key === " " && ctrlKey) offer(completionsAt(draft, box.current?.selectionStart ?? 0, vocabulary, true));
    else if (completions.length === 0) return false;
    else if (key === "ArrowDown" || key === "ArrowUp") setChosen(movedBy(key, chosen ?? 0, completions.length));
    else if ((key === "Tab" && !shiftKey) || (key === "Enter" && chosen !== undefined)) pick(completions[chosen ?? 0]);
    else if (key === "Escape") offer([]);
    else return false;
    return true;
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (!event.isComposing && isForList(event)) {
      event.preventDefault();
      event.stopPropagation();
      return;
    }
    if (/^(Arrow|Home|End|Enter)/.test(event.key)) offer([]);
    if (event.key === "Escape") setDraft(value);
    if (event.key !== "Enter" || event.isComposing) return;
    event.preventDefault();
    commit(draft);
  };
  const isOpen = completions.length > 0;
  const span = draft === value ? problem?.span : undefined;
  const [from, to] = span ?? [0, 0];
  return (
    <>
      <div class="expression">
        <div aria-hidden="true">
          {draft.slice(0, from)}
          {span && <mark>{draft.slice(from, to) || " "}</mark>}
          {draft.slice(span ? Math.max(to, from + 1) : 0)}{" "}
        </div>
        <textarea
          ref={box}
          rows={1}
          aria-autocomplete="list"
          aria-controls={isOpen ? id : undefined}
          aria-activedescendant={isOpen ? `${id}-${chosen ?? 0}` : undefined}
          aria-label={label}
          aria-invalid={Boolean(problem)}
          title={problem?.message}
          placeholder={placeholder}
          spellcheck={false}
          data-applied={draft === value || undefined}
          value={draft}
          onInput={({ currentTarget: { value: typed, selectionStart } }) => {
            const text = typed.replace(/\r?\n/g, " ");
            setDraft(text);
            offer(completionsAt(text, selectionStart, vocabulary));
          }}
          onClick={() => offer([])}
          onBlur={() => {
            offer([]);
            commit(draft);
          }}
          onKeyDown={onKeyDown}
        />
      </div>
      {isOpen && box.current && (
        <CompletionList {...{ id, completions }} anchor={box.current} active={chosen ?? 0} onPick={pick} />
      )}
    </>
  );
}
