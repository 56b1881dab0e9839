import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { movedBy } from "../popup";

const AS_VERTICAL: Readonly<Record<string, string>> = {
  ArrowRight: "ArrowDown",
  ArrowLeft: "ArrowUp",
  Home: "Home",
  End: "End",
};

/** Where the tabs lack room, names longer than this are shortened. */
const SHORT_NAME = 7;

interface TabsProps {
  readonly label: string;
  readonly names: readonly string[];
  readonly chosen: string;
  children(name: string): ComponentChildren;
  onChoose(name: string): void;
}

export function Tabs({ label, names, chosen, children, onChoose }: TabsProps) {
  const start = useRef<HTMLDivElement>(null);
  const shown = useRef(chosen);
  // The tabs share one scroll bar, so a tab chosen from far down another would open in its middle.
  useLayoutEffect(() => {
    if (shown.current !== chosen) start.current?.scrollIntoView({ block: "nearest" });
    shown.current = chosen;
  }, [chosen]);
  const onKeyDown = (event: KeyboardEvent) => {
    const name = names[movedBy(AS_VERTICAL[event.key], names.indexOf(chosen), names.length) ?? -1];
    if (name === undefined) return;
    event.preventDefault();
    onChoose(name);
    document.getElementById(`tab-${name}`)?.focus();
  };
  return (
    <>
      <div ref={start} />
      <div class="tabs" role="tablist" aria-label={label} onKeyDown={onKeyDown}>
        {names.map((name) => (
          <button
            id={`tab-${name}`}
            role="tab"
            title={name}
            data-long={name.length > SHORT_NAME || undefined}
            aria-selected={name === chosen}
            aria-controls={`panel-${name}`}
            tabIndex={name === chosen ? 0 : -1}
            onClick={() => onChoose(name)}
          >
            {name}
          </button>
        ))}
      </div>
      {names.map((name) => (
        <div
          key={name}
          id={`panel-${name}`}
          class="tab"
          role="tabpanel"
          aria-labelledby={`tab-${name}`}
          hidden={name !== chosen}
        >
          {children(name)}
        </div>
      ))}
    </>
  );
}
