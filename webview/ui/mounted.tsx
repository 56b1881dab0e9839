import { useLayoutEffect, useRef } from "preact/hooks";

/** A place for a part that draws itself. */
export function Mounted({ element, hidden }: { element: HTMLElement; hidden?: boolean }) {
  const place = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => place.current?.replaceChildren(element), [element]);
  return <div ref={place} class="mounted" hidden={hidden} />;
}
