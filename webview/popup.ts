const MARGIN = 4;

/** An element to hang below, or a point in the window. */
export type Anchor = HTMLElement | { readonly x: number; readonly y: number };

/** Puts a fixed-position popup below its anchor, or above it where there is more room, and inside the window. */
export function place(popup: HTMLElement, anchor: Anchor): void {
  const box = anchor instanceof HTMLElement ? anchor.getBoundingClientRect() : new DOMRect(anchor.x, anchor.y);
  const below = innerHeight - box.bottom - MARGIN;
  const above = box.top - MARGIN;
  popup.style.maxHeight = "";
  const opensDown = popup.offsetHeight <= below || below >= above;
  popup.style.maxHeight = `${opensDown ? below : above}px`;
  popup.style.top = opensDown ? `${box.bottom}px` : "auto";
  popup.style.bottom = opensDown ? "auto" : `${innerHeight - box.top}px`;
  popup.style.left = `${Math.max(MARGIN, Math.min(box.left, innerWidth - popup.offsetWidth - MARGIN))}px`;
}

/** Where a key moves within a list of `count` items that wraps round, or undefined for any other key. */
export function movedBy(key: string, index: number, count: number): number | undefined {
  if (key === "ArrowDown") return (index + 1) % count;
  if (key === "ArrowUp") return (Math.max(index, 0) - 1 + count) % count;
  if (key === "Home") return 0;
  if (key === "End") return count - 1;
  return undefined;
}
