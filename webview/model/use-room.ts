import { useLayoutEffect, useRef } from "preact/hooks";

/** Pixels: a table's title, its headings and its first four rows; and the least in which pickers can be used. */
const FIRST_ROWS = 148;
const LEAST_ROOM = 116;

/**
 * While the pickers stand above the results, they get only the height that leaves the first coefficients in view, and
 * scroll within it. The height goes to the style sheet as `--room`.
 */
export function useRoomAboveResults() {
  const pickers = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const box = pickers.current;
    const upper = box?.closest(".upper");
    const results = upper?.querySelector(".results");
    if (!box || !upper || !results) return undefined;
    const measure = () => {
      const tab = results.querySelector(".tab:not([hidden])");
      if (!tab) {
        box.style.removeProperty("--room");
        return;
      }
      const besides = tab.getBoundingClientRect().top - upper.getBoundingClientRect().top + upper.scrollTop;
      const room = Math.max(LEAST_ROOM, upper.clientHeight - (besides - box.offsetHeight) - FIRST_ROWS);
      const isLess = room < box.offsetHeight;
      box.style.setProperty("--room", `${Math.round(room)}px`);
      if (isLess && box.contains(document.activeElement)) document.activeElement?.scrollIntoView({ block: "nearest" });
    };
    const observer = new ResizeObserver(measure);
    observer.observe(upper);
    observer.observe(results);
    return () => observer.disconnect();
  }, []);
  return pickers;
}
