import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { useWidth } from "../ui/use-width";
import { columnBlocks } from "./column-blocks";

interface Fitting {
  /** The table and the width that this is for. */
  readonly shown: unknown;
  readonly width: number;
  readonly isTight?: boolean;
  readonly blocks?: number[][];
  readonly isSettled?: boolean;
}

/**
 * Makes a table fit its box, since a figure that is cut at the edge reads as another figure. A table that is too wide
 * is first set tighter, and then split into blocks of columns. Each try is measured before it is painted.
 */
export function useFitting(shown: unknown) {
  const box = useRef<HTMLDivElement>(null);
  const width = useWidth(box);
  const [tried, setTried] = useState<Fitting>();
  const fitting = tried && tried.shown === shown && tried.width === width ? tried : { shown, width };
  useLayoutEffect(() => {
    const table = box.current?.querySelector("table");
    const room = box.current?.clientWidth;
    if (fitting.isSettled || !table || !room) return;
    if (table.offsetWidth <= room) return setTried({ ...fitting, isSettled: true });
    if (!fitting.isTight) return setTried({ ...fitting, isTight: true });
    const widthsOf = (cells: string) => [...table.querySelectorAll(cells)].map((cell) => cell.clientWidth + 1);
    const [action = 0] = widthsOf("thead td");
    setTried({ ...fitting, blocks: columnBlocks(widthsOf("thead th"), room - action), isSettled: true });
  });
  // A try that was shorter than the last table would move the scroll bar.
  const minHeight = fitting.isSettled ? undefined : box.current?.offsetHeight;
  return { box, isTight: fitting.isTight, blocks: fitting.blocks, minHeight };
}
