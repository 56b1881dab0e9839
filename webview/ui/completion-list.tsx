import { useLayoutEffect, useRef } from "preact/hooks";
import { place } from "../popup";
import type { Completion } from "./completion";

interface CompletionListProps {
  readonly id: string;
  readonly anchor: HTMLElement;
  readonly completions: readonly Completion[];
  readonly active: number;
  onPick(completion: Completion): void;
}

/** Hangs below a box that keeps the focus. */
export function CompletionList({ id, anchor, completions, active, onPick }: CompletionListProps) {
  const popup = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (!popup.current) return;
    place(popup.current, anchor);
    popup.current.querySelector(".active")?.scrollIntoView({ block: "nearest" });
  });
  return (
    <div ref={popup} class="popup options completions" onMouseDown={(event) => event.preventDefault()}>
      <ul id={id} role="listbox" aria-label="Columns and functions" tabIndex={-1}>
        {completions.map((completion, index) => (
          <li
            id={`${id}-${index}`}
            role="option"
            class={index === active ? "active" : undefined}
            aria-selected={index === active}
            onClick={() => onPick(completion)}
          >
            <span class="name">{completion.label}</span> <span class="detail">{completion.detail}</span>
            {index === active && completion.help && <span class="help">{completion.help}</span>}
          </li>
        ))}
      </ul>
      <p class="hint">Tab completes</p>
    </div>
  );
}
