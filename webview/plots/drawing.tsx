import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Picture } from "../../src/core/plots/picture";
import { spelled } from "../../src/report/plots/axes";
import type { Target } from "../../src/report/plots/chart";
import type { Palette } from "../../src/report/plots/palette";
import { renderPicture } from "../../src/report/plots/render";
import type { Services } from "../services";

/** Variables, so that a change of theme needs no drawing. */
const THEME: Palette = {
  font: "inherit",
  text: "var(--vscode-foreground)",
  data: "var(--vscode-foreground)",
  model: "var(--plot-model)",
  rival: "var(--plot-rival)",
  guide: "var(--plot-guide)",
  series: [
    "var(--plot-model)",
    "var(--plot-rival)",
    "var(--vscode-foreground)",
    ...["green", "purple", "yellow", "red"].map((colour) => `var(--vscode-charts-${colour})`),
  ],
};

/** How near the pointer must come to a point, in pixels. */
const REACH = 14;

function nearest(targets: readonly Target[], event: MouseEvent): Target | undefined {
  const box = (event.currentTarget as Element).getBoundingClientRect();
  const away = ({ left, top }: Target) => Math.hypot(box.left + left - event.clientX, box.top + top - event.clientY);
  return targets.filter((target) => away(target) <= REACH).sort((a, b) => away(a) - away(b))[0];
}

/** Left and right go through the points by x, up and down by y. */
function stepped(targets: readonly Target[], from: Target | undefined, key: string): Target | undefined {
  const orders: Record<string, ((a: Target, b: Target) => number) | undefined> = {
    ArrowRight: (a, b) => a.left - b.left,
    ArrowLeft: (a, b) => b.left - a.left,
    ArrowDown: (a, b) => a.top - b.top,
    ArrowUp: (a, b) => b.top - a.top,
  };
  if (!orders[key]) return undefined;
  const ordered = targets.toSorted(orders[key]);
  return ordered[(from ? ordered.indexOf(from) + 1 : 0) % ordered.length];
}

function describe({ chart, x, y, line, count }: Target, digits: number): string {
  const position = (value: number, axis: typeof chart.x) =>
    [axis.label, spelled(value, axis, digits)].filter(Boolean).join(": ");
  const standsFor = count !== undefined && `From ${count}`;
  return [line && `Line ${line}`, position(x, chart.x), position(y, chart.y), standsFor].filter(Boolean).join("\n");
}

/** A picture whose points can be read, and their rows selected, by pointer or keyboard. */
export function Drawing({ picture, width, services }: { picture: Picture; width: number; services: Services }) {
  const holder = useRef<HTMLDivElement>(null);
  const { svg, targets } = useMemo(() => renderPicture(picture, { document, palette: THEME, width }), [picture, width]);
  const [pointed, point] = useState<Target>();
  const [chosen, setChosen] = useState<Target>();
  useLayoutEffect(() => {
    holder.current?.replaceChildren(svg);
    point(undefined);
    setChosen(undefined);
  }, [svg]);

  const choose = (target?: Target) => {
    if (target?.row === undefined) return;
    setChosen(target);
    services.selectRow(target.row);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const next = stepped(targets, pointed, event.key);
    if (next || event.key === "Escape") point(next);
    else if (event.key === "Enter" || event.key === " ") choose(pointed);
    else return;
    event.preventDefault();
  };
  const keys = `Arrow keys read the points${targets.some(({ line }) => line) ? ", and Enter selects a point's row" : ""}.`;
  const at = ({ left, top }: Target) => ({ left: `${left}px`, top: `${top}px` });

  return (
    <div
      class={pointed?.row === undefined ? "plot-drawing" : "plot-drawing over-row"}
      role={targets.length > 0 ? "application" : "img"}
      aria-label={`${picture.title}. ${targets.length > 0 ? keys : ""}`}
      tabIndex={targets.length > 0 ? 0 : undefined}
      onPointerMove={(event) => point(nearest(targets, event))}
      onPointerLeave={() => point(undefined)}
      onBlur={() => point(undefined)}
      onClick={(event) => choose(nearest(targets, event))}
      onKeyDown={onKeyDown}
    >
      <div ref={holder} aria-hidden="true" />
      {chosen && <span class="plot-ring" style={at(chosen)} />}
      {pointed && <span class="plot-ring" style={at(pointed)} />}
      <div aria-live="polite">
        {pointed && (
          <span class={pointed.left > width / 2 ? "plot-tip leftward" : "plot-tip"} style={at(pointed)}>
            {describe(pointed, services.digits())}
          </span>
        )}
      </div>
    </div>
  );
}
