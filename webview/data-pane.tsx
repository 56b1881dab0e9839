import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { TableSummary } from "../src/worker/queries";
import { lacksResponse } from "../src/core/formula/terms";
import { usePanel } from "./panel";
import type { createSheet } from "./sheet/sheet";
import { Mounted } from "./ui/mounted";
import { PaneHeader } from "./ui/pane-header";
import { useNarrow } from "./use-narrow";

/** Shares of the window's height. */
const SHARE = { least: 0.12, usual: 0.3, most: 0.85, step: 0.05 };
const STEPS: Readonly<Record<string, number>> = { ArrowUp: SHARE.step, ArrowDown: -SHARE.step };

const bounded = (share: number) => Math.min(SHARE.most, Math.max(SHARE.least, share));

/**
 * The sheet, under a sash that the pointer or the arrow keys move. Until there is a fit it has the results' room. In a
 * narrow window it then folds away for them, unless the user has opened it or worked in it.
 */
export function DataPane({ sheet, isRead }: { sheet: ReturnType<typeof createSheet>; isRead: boolean }) {
  const { model, summary, view, fit, settings, setView } = usePanel();
  const [dragged, setDragged] = useState<number>();
  const share = dragged ?? view.sheetShare ?? SHARE.usual;
  const awaitsModel = lacksResponse(model.formula);
  const isNarrow = useNarrow();
  const closed = view.sheetClosed ?? (isNarrow && !awaitsModel);
  const fills = awaitsModel && !closed;
  const last = fit.answer?.input.model;
  // The last good fit's figures belong beside the rows only while it is a fit of these very rows.
  const ofRows = useRef<TableSummary>(undefined);
  if (fit.current) ofRows.current = summary;
  const fitted = ofRows.current === summary && !awaitsModel ? last : undefined;
  useLayoutEffect(() => {
    // The sheet's queries would stand before a quick fit in the worker's queue; a new table is shown at once.
    if (isRead && !(fit.busy && fitted)) sheet.update(model, summary, fitted);
  }, [sheet, isRead, model, summary, fitted, fit.busy, settings.digits]);
  const shareAt = (event: PointerEvent) => bounded(1 - event.clientY / innerHeight);
  return (
    <section
      class={fills ? "data fills" : "data"}
      data-stale={(fitted && !fit.current) || undefined}
      aria-label="Data"
      style={{ height: closed || fills ? "auto" : `${100 * share}vh` }}
    >
      <div
        class="sash"
        role="separator"
        aria-label="Height of the data"
        aria-orientation="horizontal"
        aria-valuenow={Math.round(100 * share)}
        tabIndex={0}
        hidden={closed || fills}
        onKeyDown={(event) => event.key in STEPS && setView({ sheetShare: bounded(share + STEPS[event.key]) })}
        onPointerDown={(event) => [event.currentTarget.setPointerCapture(event.pointerId), setDragged(share)]}
        onPointerMove={(event) => dragged !== undefined && setDragged(shareAt(event))}
        onLostPointerCapture={() => [setView({ sheetShare: share }), setDragged(undefined)]}
      />
      <PaneHeader title="Data" open={!closed} onToggle={() => setView({ sheetClosed: !closed })} />
      <Mounted element={sheet.element} hidden={closed} />
    </section>
  );
}
