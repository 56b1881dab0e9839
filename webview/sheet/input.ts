// Keys, the pointer and the wheel.
import { shortcutLetter } from "../shortcuts";
import type { Sheet } from "./controller";
import { ROW_HEIGHT } from "./geometry";
import { openActiveMenu } from "./menus";
import { extended, HEADER, holds, inside, moved, only, wholeColumns, wholeRows, type Place } from "./selection";

export function listen(sheet: Sheet): void {
  const { viewport, scroller } = sheet;
  viewport.addEventListener("scroll", () => {
    scroller.readScrollBars();
    sheet.draw();
  });
  viewport.addEventListener("wheel", (event) => onWheel(sheet, event), { passive: false });
  viewport.addEventListener("keydown", (event) => {
    const command = commandFor(sheet, event);
    if (!command) return;
    // VS Code would act on the key as well.
    event.preventDefault();
    event.stopPropagation();
    command();
  });
  viewport.addEventListener("pointerdown", (event) => onPointerDown(sheet, event));
  viewport.addEventListener("dblclick", (event) => {
    const { position } = scroller.placeAt(event);
    if (isOverRows(event) && position === sheet.selection.active.position) sheet.revealLine();
  });
  viewport.addEventListener("contextmenu", (event) => {
    event.preventDefault();
    const byKeyboard = event.target === viewport;
    openActiveMenu(sheet, byKeyboard ? undefined : { x: event.clientX, y: event.clientY });
  });
}

/** A scroll bar that is to scale would make one notch of the wheel skip rows. */
function onWheel(sheet: Sheet, event: WheelEvent): void {
  if (sheet.scroller.scale.ratio === 1 || event.ctrlKey || event.shiftKey) return;
  event.preventDefault();
  const unit = [1, ROW_HEIGHT, sheet.scroller.bodyHeight][event.deltaMode];
  sheet.scroller.moveBy(event.deltaX * unit, event.deltaY * unit);
  sheet.draw();
}

function commandFor(sheet: Sheet, event: KeyboardEvent): (() => void) | undefined {
  const { selection, size } = sheet;
  const { key, shiftKey: shift } = event;
  const control = event.ctrlKey || event.metaKey;
  if (event.altKey) return undefined;

  const place = moved(selection.active, key, control, size);
  if (place) return () => sheet.select(shift ? extended(selection, place) : only(place));
  const inHeader = selection.active.position === HEADER;
  if (key === " " && control) return () => sheet.select(wholeColumns(selection, size));
  if (key === " " && shift) return () => sheet.select(wholeRows(selection, size));
  if (key === "ContextMenu" || (key === "F10" && shift)) return () => openActiveMenu(sheet);
  if (key === "Enter" || key === " ") {
    if (inHeader) return () => openActiveMenu(sheet);
    return key === "Enter" ? () => sheet.revealLine() : () => sheet.select(selection);
  }
  if (key === "Escape") return () => sheet.select(only(selection.active));
  const letter = shift ? undefined : shortcutLetter(event);
  if (letter === "a") return () => sheet.select(wholeRows(wholeColumns(selection, size), size));
  return letter === "c" ? () => sheet.copy() : undefined;
}

function isOverRows({ target }: Event): boolean {
  return target instanceof Element && target.closest(".sheet-body [role=row]") !== null;
}

function onPointerDown(sheet: Sheet, event: PointerEvent): void {
  if (!isOverRows(event)) return;
  const pressed = sheet.scroller.placeAt(event);
  const byRows = pressed.column < 0;
  const selectTo = (place: Place, extend: boolean) => {
    const column = byRows ? sheet.scroller.columns.from : place.column;
    const target = inside({ position: Math.max(0, place.position), column }, sheet.size);
    const selection = extend ? extended(sheet.selection, target) : only(target);
    sheet.select(byRows ? wholeRows(selection, sheet.size) : selection);
  };

  if (event.button !== 0) {
    // The menu is for the whole selection when it opens inside it.
    if (holds(sheet.selection, pressed)) sheet.select({ ...sheet.selection, active: pressed });
    else selectTo(pressed, false);
    return;
  }
  selectTo(pressed, event.shiftKey);
  if (event.pointerType === "touch") return;
  let last: PointerEvent | undefined;
  const follow = () => {
    if (!last) return;
    const place = sheet.scroller.placeAt(last);
    selectTo(place.column < 0 ? { ...place, column: sheet.scroller.columns.from - 1 } : place, true);
  };
  // The timer keeps it scrolling while the pointer rests beyond an edge.
  const timer = setInterval(follow, 60);
  drag(
    (move) => {
      if (!last && Math.hypot(move.clientX - event.clientX, move.clientY - event.clientY) < 4) return;
      last = move;
      follow();
    },
    () => clearInterval(timer),
  );
}

/** Follows the pointer until its button is let go. */
export function drag(onMove: (event: PointerEvent) => void, onEnd?: () => void): void {
  const ended = new AbortController();
  const { signal } = ended;
  signal.addEventListener("abort", () => onEnd?.());
  addEventListener("pointermove", (event) => (event.buttons === 0 ? ended.abort() : onMove(event)), { signal });
  for (const type of ["pointerup", "pointercancel", "blur"]) addEventListener(type, () => ended.abort(), { signal });
}
