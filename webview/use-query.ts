import { useLayoutEffect, useState } from "preact/hooks";
import type { Problem } from "../src/core/problems";
import type { Step } from "../src/core/progress";
import type { Queries } from "../src/protocol";
import { isCancelled, problemOf, type Services } from "./services";

export interface Asked<Input, Output> {
  /** The last good answer, which may be to an earlier question. */
  readonly answer?: { readonly input: Input; readonly output: Output };
  /** The answer is to the question as it stands. */
  readonly current: boolean;
  readonly busy: boolean;
  readonly step?: Step;
  readonly problem?: Problem;
  cancel(): void;
  retry(): void;
}

/** Asks whenever the input or the files change, and cancels what that overtakes. With no input it waits. */
export function useQuery<Name extends keyof Queries>(
  { query, revision }: Pick<Services, "query"> & { readonly revision: number },
  name: Name,
  input: Queries[Name]["input"] | undefined,
): Asked<Queries[Name]["input"], Queries[Name]["output"]> {
  type Answer = Asked<Queries[Name]["input"], Queries[Name]["output"]>["answer"];
  const [settled, settle] = useState<{ key?: string; answer?: Answer; problem?: Problem }>({});
  const [progress, setProgress] = useState<{ key?: string; step?: Step }>({});
  const [attempt, setAttempt] = useState(0);
  const key = input === undefined ? undefined : JSON.stringify([input, revision, attempt]);
  const busy = key !== undefined && key !== settled.key;
  const fail = (problem: Problem) => settle(({ answer }) => ({ key, answer, problem }));

  useLayoutEffect(() => {
    if (!busy || input === undefined) return undefined;
    const asking = new AbortController();
    query(name, input, { signal: asking.signal, onProgress: (step) => setProgress({ key, step }) }).then(
      (output) => settle({ key, answer: { input, output } }),
      (error) => (asking.signal.aborted && isCancelled(error)) || fail(problemOf(error)),
    );
    return () => asking.abort();
  }, [key, busy]);

  const isSettled = key !== undefined && !busy;
  return {
    answer: settled.answer,
    current: isSettled && !settled.problem,
    busy,
    step: busy && progress.key === key ? progress.step : undefined,
    problem: isSettled ? settled.problem : undefined,
    cancel: () => fail({ code: "cancelled", message: "Cancelled." }),
    retry: () => setAttempt(attempt + 1),
  };
}
