import { useLayoutEffect, useRef } from "preact/hooks";

/** After `expect()`, scrolls to the element with `ref` when the next answer arrives, which may be below the fold. */
export function useReveal<Target extends HTMLElement>(answer: unknown) {
  const ref = useRef<Target>(null);
  const isExpected = useRef(false);
  useLayoutEffect(() => {
    if (!answer || !isExpected.current) return;
    isExpected.current = false;
    ref.current?.scrollIntoView({ block: "nearest" });
  }, [answer]);
  return { ref, expect: () => void (isExpected.current = true) };
}
