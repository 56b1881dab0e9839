import type { RefObject } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";

/** The last width that the element had while it was shown. */
export function useWidth(target: RefObject<Element | null>): number {
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => contentRect.width > 0 && setWidth(contentRect.width));
    if (target.current) observer.observe(target.current);
    return () => observer.disconnect();
  }, []);
  return width;
}
