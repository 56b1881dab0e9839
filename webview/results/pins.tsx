// Pinned fits are the model's `models`, so they are saved, moved and undone with it.
import { asFurtherModel, isSameFit, returnTo, unusedName } from "../../src/core/editing/pins";
import { canonical } from "../../src/core/editing/rule";
import { type FurtherModel, standalone } from "../../src/core/model/model";
import { pinnedTable, type ReportTable } from "../../src/report/tables";
import { usePanel, type Panel } from "../panel";
import { Button } from "../toolkit";
import { TextBox } from "../ui/fields";
import { IconButton } from "../ui/icon";
import { ProblemNotice, Status } from "../ui/notice";
import { useReveal } from "../ui/use-reveal";
import { MendColumn } from "./mend-column";
import { Dated, useAfterFit } from "./stage";
import { TableView } from "./table-view";

const LONGEST_HEADING = 16;

export function isPinned({ model }: Panel): boolean {
  return (model.models ?? []).some((pinned) => isSameFit(model, pinned));
}

export function pin({ model, edit, query, report }: Panel): void {
  const pins = model.models ?? [];
  const add = (name: string) => void edit({ models: [...pins, asFurtherModel(model, unusedName(name, pins))] });
  report(query("errorsName", { model: standalone(model, asFurtherModel(model, "")) }).then(add));
}

/** Names that are short enough stand over their columns, and spare the reader the legend. */
function headedByName(table: ReportTable): ReportTable {
  if (table.columns.some(({ fullName = "" }) => fullName.length > LONGEST_HEADING)) return table;
  const named = table.columns.map((column) => ({
    ...column,
    heading: `${column.heading} ${column.fullName ?? ""}`.trim(),
  }));
  return { ...table, columns: named };
}

export function Pins({ visible }: { visible: boolean }) {
  const panel = usePanel();
  const { model, fit, edit } = panel;
  const pins = model.models ?? [];
  const setPins = (changed: readonly FurtherModel[]) => edit({ models: changed.length > 0 ? changed : null });
  const models = pins.map((pinned) => standalone(model, pinned));
  const asked = useAfterFit("sideBySide", visible && pins.length > 0 && { model: { data: model.data }, models });
  const answer = canonical(asked.answer?.input.models) === canonical(models) ? asked.answer?.output : undefined;
  const fitted = answer?.fits.flatMap((result, index) =>
    "code" in result ? [] : [{ name: pins[index].name, model: models[index], result }],
  );
  const reveal = useReveal<HTMLElement>(answer);
  return (
    <section ref={reveal.ref} class="result">
      <div class="toolbar">
        <h3>Pinned fits</h3>
        <Button disabled={!fit.current || isPinned(panel)} onClick={() => [reveal.expect(), pin(panel)]}>
          Pin this fit
        </Button>
      </div>
      {pins.length === 0 && (
        <p class="hint">Pin two or more fits to see them side by side, as a journal's regression table.</p>
      )}
      {pins.map((pinned, index) => {
        const outcome = answer?.fits[index];
        return (
          <>
            <div class="builder pin">
              <TextBox
                label={`Name of pinned fit ${index + 1}`}
                value={pinned.name}
                fault={(name) => (name ? undefined : "Type a name.")}
                onCommit={(name) => setPins(pins.with(index, { ...pinned, name }))}
              />
              <button
                class="link"
                aria-label={`Go back to ${pinned.name}`}
                onClick={() => edit(returnTo(model, pinned))}
              >
                Go back to it
              </button>
              <IconButton
                icon="close"
                label={`Unpin ${pinned.name}`}
                onClick={() => setPins(pins.toSpliced(index, 1))}
              />
            </div>
            {outcome && "code" in outcome && (
              <ProblemNotice host={panel} severity="warning" problem={{ ...outcome, remedies: [] }}>
                <MendColumn problem={outcome} />
              </ProblemNotice>
            )}
          </>
        );
      })}
      <Status host={panel} asked={asked} task="Fitting the pinned models" />
      {answer && fitted && fitted.length > 0 && (
        <Dated current={asked.current}>
          <TableView table={headedByName(pinnedTable(fitted, answer.likelihoods))} />
        </Dated>
      )}
    </section>
  );
}
