// What the panel says of its files, as against its model.
import { listed } from "../src/core/phrases";
import type { Host } from "./panel";
import { MendColumn } from "./results/mend-column";
import type { State } from "./state";
import { Button } from "./toolkit";
import { Notice, ProblemNotice, Status } from "./ui/notice";
import type { Asked } from "./use-query";

export function ReadingStatus({ host, state, asked }: { host: Host; state: State; asked: Asked<unknown, unknown> }) {
  if (asked.problem?.code !== "bad-file")
    return (
      <Status host={host} asked={asked} task="Reading the file">
        {asked.problem && (
          <MendColumn host={host} model={state.model} revision={state.revision} problem={asked.problem} />
        )}
      </Status>
    );
  return (
    <ProblemNotice host={host} severity="error" problem={asked.problem}>
      <Button onClick={() => host.action("chooseData", null)}>Choose the data file…</Button>
    </ProblemNotice>
  );
}

export function UnsavedNotice({ names = [] }: { names?: readonly string[] }) {
  if (names.length === 0) return null;
  return <Notice severity="info">Using unsaved edits to {listed(names)}. Save them, or a rerun may differ.</Notice>;
}
