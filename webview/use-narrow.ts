import { useEffect, useState } from "preact/hooks";

/** The width at which layout.css puts the model beside the results. */
const wide = matchMedia("(min-width: 900px)");

/** True while the model, the results and the data must share the window's height. */
export function useNarrow(): boolean {
  const [isNarrow, setNarrow] = useState(!wide.matches);
  useEffect(() => {
    const changed = () => setNarrow(!wide.matches);
    wide.addEventListener("change", changed);
    return () => wide.removeEventListener("change", changed);
  }, []);
  return isNarrow;
}
