import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Choice } from "../../src/core/model/description";
import { whole } from "../../src/core/phrases";
import { movedBy, place } from "../popup";
import { Icon } from "./icon";
import { matching, MOST_SHOWN, SEARCHABLE } from "./search";

export interface Option extends Choice {
  /** A word beside the label. The help is a sentence below it. */
  readonly detail?: string;
}

export const asOption = (value: string): Option => ({ value, label: value });

export interface PickerProps {
  readonly label: string;
  readonly options: readonly Option[];
  /** A value that is not among the options is shown as it is, so that no choice is lost. */
  readonly value?: string;
  readonly placeholder?: string;
  readonly invalid?: boolean;
  onPick(value: string): void;
}

/** A drop-down list that can be searched, and that explains its options. */
export function Picker({ label, options, value, placeholder = "Choose…", invalid, onPick }: PickerProps) {
  const [opening, setOpening] = useState<{ search: string }>();
  const button = useRef<HTMLButtonElement>(null);
  const id = useId();
  const chosen = options.find((option) => option.value === value);
  const onKeyDown = (event: KeyboardEvent) => {
    const typed = /^\S$/u.test(event.key) && !event.ctrlKey && !event.metaKey && !event.altKey;
    if (!typed && event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
    event.preventDefault();
    setOpening({ search: typed && options.length >= SEARCHABLE ? event.key : "" });
  };
  const close = (picked?: string) => {
    setOpening(undefined);
    button.current?.focus();
    if (picked !== undefined && picked !== value) onPick(picked);
  };
  return (
    <>
      <button
        ref={button}
        class="picker"
        role="combobox"
        aria-label={label}
        aria-haspopup="listbox"
        aria-expanded={Boolean(opening)}
        aria-controls={opening && id}
        aria-invalid={invalid}
        title={chosen?.help ?? chosen?.label}
        onMouseDown={(event) => opening && event.preventDefault()}
        onClick={() => (opening ? close() : setOpening({ search: "" }))}
        onKeyDown={onKeyDown}
      >
        <span class={value ? undefined : "unset"}>{chosen?.label ?? (value || placeholder)}</span>
        <Icon name="chevron" />
      </button>
      {opening && button.current && (
        <OptionList
          {...{ id, label, options, value, close }}
          anchor={button.current}
          typed={opening.search}
          onLeave={() => setOpening(undefined)}
        />
      )}
    </>
  );
}

interface OptionListProps extends Pick<PickerProps, "label" | "options" | "value"> {
  readonly id: string;
  readonly anchor: HTMLElement;
  readonly typed: string;
  close(picked?: string): void;
  onLeave(): void;
}

function OptionList({ id, label, options, value, anchor, typed, close, onLeave }: OptionListProps) {
  const [search, setSearch] = useState(typed);
  const found = matching(options, search, (option) => option.label);
  const shown = found.slice(0, MOST_SHOWN);
  const [active, setActive] = useState(
    typed
      ? 0
      : Math.max(
          0,
          shown.findIndex((option) => option.value === value),
        ),
  );
  const popup = useRef<HTMLDivElement>(null);
  const activeId = shown[active] && `${id}-${active}`;

  useLayoutEffect(() => {
    if (!popup.current) return;
    popup.current.style.minWidth = `${anchor.offsetWidth}px`;
    place(popup.current, anchor);
    popup.current.querySelector<HTMLElement>("input, ul")?.focus({ preventScroll: true });
  }, []);
  useLayoutEffect(
    () => popup.current?.querySelector(".active")?.scrollIntoView({ block: "nearest" }) && undefined,
    [active],
  );

  const onKeyDown = (event: KeyboardEvent) => {
    const inSearch = event.target instanceof HTMLInputElement;
    const initial = shown.findIndex((option) => option.label[0]?.toLowerCase() === event.key.toLowerCase());
    const moved = movedBy(event.key, active, shown.length) ?? (inSearch || initial < 0 ? undefined : initial);
    if (event.key === "Tab") return close();
    if (event.key === "Escape") close();
    else if (event.key === "Enter" || (event.key === " " && !inSearch)) close(shown[active]?.value);
    else if (moved !== undefined) setActive(moved || 0);
    else return;
    event.preventDefault();
    event.stopPropagation();
  };
  const onFocusOut = (event: FocusEvent) => popup.current?.contains(event.relatedTarget as Node | null) || onLeave();

  return (
    <div ref={popup} class="popup options" tabIndex={-1} onKeyDown={onKeyDown} onFocusOut={onFocusOut}>
      {options.length >= SEARCHABLE && (
        <input
          type="search"
          placeholder="Search"
          aria-label={`Search in ${label}`}
          aria-controls={id}
          aria-activedescendant={activeId}
          value={search}
          onInput={(event) => [setSearch(event.currentTarget.value), setActive(0)]}
        />
      )}
      <ul id={id} role="listbox" aria-label={label} aria-activedescendant={activeId} tabIndex={0}>
        {shown.map((option, index) => (
          <li
            id={`${id}-${index}`}
            role="option"
            class={index === active ? "active" : undefined}
            aria-selected={option.value === value}
            onPointerMove={() => setActive(index)}
            onClick={() => close(option.value)}
          >
            <span class="name">{option.label}</span> {option.detail && <span class="detail">{option.detail}</span>}
            {option.help && <span class="help">{option.help}</span>}
          </li>
        ))}
      </ul>
      {found.length === 0 && <p class="hint">Nothing matches.</p>}
      {found.length > shown.length && <p class="hint">Search for the other {whole(found.length - shown.length)}.</p>}
    </div>
  );
}
