// Pinned fits are the model's `models`, so they are saved, moved and undone with it.
import { useMemo } from "preact/hooks";
import { asFurtherModel, effectsName, isSameFit, pinName, returnTo } from "../../src/core/editing/pins";
import { type FurtherModel, patched, standalone } from "../../src/core/model/model";
import { canonical } from "../../src/core/model/same";
import { planOf } from "../../src/core/plan/plan";
import { resultTables } from "../../src/report/tables";
import { usePanel, type Panel } from "../panel";
import { Button } from "../toolkit";
import { TextBox } from "../ui/fields";
import { IconButton } from "../ui/icon";
import { ProblemNotice, Status } from "../ui/notice";
import { useReveal } from "../ui/use-reveal";
import { MendColumn } from "./mend-column";
import { Dated, useAfterFit } from "./stage";
import { TableStyle, useStyle } from "./table-style";
import { TableView } from "./table-view";

export function isPinned({ model }: Panel): boolean {
  return (model.models ?? []).some((pinned) => isSameFit(model, pinned));
}

export function pin({ model, catalogue, fit, edit, query, report }: Panel): void {
  const pins = model.models ?? [];
  // A name that the fit has been given goes with it.
  const { name: given, ...style } = model.regressionTable ?? {};
  const named = { standardErrors: fit.answer?.output.standardErrors, ...standalone(model, asFurtherModel(model, "")) };
  const add = (name: string) =>
    void edit({
      models: [...pins, asFurtherModel(model, pinName(model, given ?? effectsName(planOf(named, catalogue)) ?? name))],
      regressionTable: Object.keys(style).length > 0 ? style : null,
    });
  report(query("errorsName", { model: named }).then(add));
}

export function Pins({ visible }: { visible: boolean }) {
  const panel = usePanel();
  const { model, fit, edit } = panel;
  const { style, restyle } = useStyle();
  const pins = model.models ?? [];
  const setPins = (changed: readonly FurtherModel[]) => edit({ models: changed.length > 0 ? changed : null });
  // The rest of the style changes no figure, so it is applied here and not asked for.
  const unstyled = patched(model, { regressionTable: { name: style.name } });
  const asked = useAfterFit("sideBySide", visible && pins.length > 0 && { model: unstyled });
  const answer = canonical(asked.answer?.input.model.models) === canonical(pins) ? asked.answer?.output : undefined;
  const styled = useMemo(
    () => answer?.sideBySide && { ...answer, sideBySide: { ...answer.sideBySide, style } },
    [answer, canonical(style)],
  );
  const [table, tests] = useMemo(() => (styled ? resultTables(styled, ["models", "model-tests"]) : []), [styled]);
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
        <p class="hint">Pin this fit and change the model, to see both in a journal's regression table.</p>
      )}
      {pins.map((pinned, index) => {
        const outcome = answer?.models?.[index];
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
                icon="up"
                label={`Move ${pinned.name} one column to the left`}
                disabled={index === 0}
                onClick={() => setPins(pins.toSpliced(index - 1, 2, pinned, pins[index - 1]))}
              />
              <IconButton
                icon="close"
                label={`Unpin ${pinned.name}`}
                onClick={() => setPins(pins.toSpliced(index, 1))}
              />
            </div>
            {outcome && "error" in outcome && (
              <ProblemNotice host={panel} severity="warning" problem={{ ...outcome.error, remedies: [] }}>
                <MendColumn host={panel} model={panel.model} revision={panel.revision} problem={outcome.error} />
              </ProblemNotice>
            )}
          </>
        );
      })}
      {pins.length > 0 && !isPinned(panel) && (
        <div class="builder pin">
          <TextBox
            label="Name of this fit"
            placeholder="Main model"
            value={style.name ?? ""}
            onCommit={(name) => restyle({ name: name || undefined })}
          />
          <span class="hint">This fit, not pinned</span>
        </div>
      )}
      <Status host={panel} asked={asked} task="Fitting the pinned models" />
      {styled && (
        <Dated current={asked.current}>
          <TableStyle result={styled} />
          <TableView table={table} />
          {tests && (
            <details>
              <summary>{tests.title}</summary>
              <TableView table={tests} />
            </details>
          )}
        </Dated>
      )}
    </section>
  );
}
