import type { ComponentChildren } from "preact";
import type { Model } from "../../src/core/model/model";
import type { Result } from "../../src/core/result";
import type { Queries } from "../../src/protocol";
import { usePanel } from "../panel";
import { useQuery } from "../use-query";

export interface TabProps {
  /** The last good fit, and its model. */
  readonly result: Result;
  readonly fitted: Model;
  readonly visible: boolean;
}

/** A query that goes out only once the coefficients are in, so that they never wait behind it. */
export function useAfterFit<Name extends keyof Queries>(name: Name, input: Queries[Name]["input"] | false | undefined) {
  const panel = usePanel();
  return useQuery(panel, name, panel.fit.current && input ? input : undefined);
}

/** Dims figures that are not those of the model as it stands. */
export function Dated({ current, children }: { current: boolean; children: ComponentChildren }) {
  return <div class={current ? "dated" : "dated stale"}>{children}</div>;
}
