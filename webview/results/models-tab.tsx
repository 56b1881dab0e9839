import { useMemo, useState } from "preact/hooks";
import { canonical } from "../../src/core/editing/rule";
import { errorModelPatch, patched, timeLabel, type Model } from "../../src/core/model/model";
import { listed } from "../../src/core/phrases";
import type { Ranking } from "../../src/core/result";
import { pinnedTable, rankingTables, type ReportTable } from "../../src/report/tables";
import { CoordinatesSuggestion, Suggestion } from "../model/layout-pickers";
import { usePanel, type Panel } from "../panel";
import { Button } from "../toolkit";
import { TextBox } from "../ui/fields";
import { IconButton } from "../ui/icon";
import { Notice, Status } from "../ui/notice";
import { useReveal } from "../ui/use-reveal";
import { fitOnly, unusedName } from "./shown";
import { Dated, useAfterFit, type TabProps } from "./stage";
import { TableView } from "./table-view";

const LONGEST_HEADING = 16;

/** What a ranking rests on. Adopting one of its candidates leaves this as it is. */
function groundOf(model: Model): string {
  const errorsAside = { ...errorModelPatch({ weights: model.weights }), tests: null, level: null };
  return canonical(patched(fitOnly(model), errorsAside));
}

/** "Find the error model" runs on request, and its answer stands until the rows or the formula change. */
export function useFinder() {
  const { model, revision } = usePanel();
  const [request, setRequest] = useState<{ model: Model; revision: number }>();
  const holds = request?.revision === revision && groundOf(request.model) === groundOf(model);
  const ranking = useAfterFit("rank", holds && { model: request.model });
  const find = () => {
    setRequest({ model, revision });
    ranking.retry();
  };
  return { ranking, holds, find };
}

export function ModelsTab({ finder, visible }: TabProps & { finder: ReturnType<typeof useFinder> }) {
  const panel = usePanel();
  const { model, fit } = panel;
  const { ranking, holds, find } = finder;
  const layout = [
    model.time && `time ${timeLabel(model)}`,
    model.group && `group ${model.group}`,
    model.coordinates && `coordinates ${model.coordinates.join(", ")}`,
  ].flatMap((part) => part || []);
  return (
    <>
      <section class="result">
        <div class="builder">
          <Button appearance="primary" disabled={!fit.current || ranking.busy} onClick={find}>
            Find the error model
          </Button>
          <Suggestion field="time" />
          <Suggestion field="group" />
          <CoordinatesSuggestion />
        </div>
        <p class="hint">
          Fits every structure that the columns allow{layout.length > 0 && `, with ${listed(layout)},`} and ranks them.
          {!model.coordinates &&
            !model.label &&
            " For kernels or tree models, first pick a spatial or a tree Correlation."}
        </p>
        <Status host={panel} asked={ranking} task="Fitting the candidates" />
        {ranking.answer && !holds && (
          <Notice severity="info">The model or the data have changed since this ranking.</Notice>
        )}
      </section>
      {ranking.answer && (
        <Dated current={holds && !ranking.busy && !ranking.problem}>
          <RankingView ranking={ranking.answer.output} canAdopt={holds} />
        </Dated>
      )}
      <Pins visible={visible} />
    </>
  );
}

function RankingView({ ranking, canAdopt }: { ranking: Ranking; canAdopt: boolean }) {
  const { model, edit } = usePanel();
  const [candidates, ...others] = useMemo(() => rankingTables(ranking), [ranking]);
  const adopt = (row: number) => {
    const { name, patch, error } = ranking.candidates[row];
    if (error || !canAdopt) return null;
    const structures = ({ variance, correlation }: Model) =>
      canonical([variance, correlation && { ...correlation, nugget: correlation.nugget || undefined }]);
    const isInUse = structures(patched(model, patch)) === structures(model);
    return (
      <button class="link" aria-label={`Use ${name}`} aria-pressed={isInUse} onClick={() => edit(patch)}>
        {isInUse ? "In use" : "Use"}
      </button>
    );
  };
  return (
    <>
      <p class="verdict">{candidates.lead}</p>
      <TableView table={candidates} rowAction={adopt} />
      {others.map((table) => (
        <details>
          <summary>{table.title}</summary>
          <TableView table={table} />
        </details>
      ))}
    </>
  );
}

export function isPinned({ model, view }: Panel): boolean {
  return (view.pins ?? []).some((pin) => canonical({ ...pin.model, data: model.data }) === canonical(fitOnly(model)));
}

export function pin({ model, view: { pins = [] }, query, report, setView }: Panel): void {
  const add = (name: string) =>
    void setView({ pins: [...pins, { name: unusedName(name, pins), model: fitOnly(model) }] });
  report(query("errorsName", { model }).then(add));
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

function Pins({ visible }: { visible: boolean }) {
  const panel = usePanel();
  const { model, view, fit, edit, setView } = panel;
  const pins = view.pins ?? [];
  // Saving the model elsewhere respells the data's path.
  const models = pins.map((pinned) => ({ ...pinned.model, data: model.data }));
  const asked = useAfterFit("sideBySide", visible && pins.length > 0 && { model: { data: model.data }, models });
  const answer = canonical(asked.answer?.input.models) === canonical(models) ? asked.answer?.output : undefined;
  const fitted = answer?.fits.flatMap((result, index) =>
    "code" in result ? [] : [{ ...pins[index], model: models[index], result }],
  );
  const reveal = useReveal<HTMLElement>(answer);
  const restore = (pinned: Model) =>
    edit({ ...Object.fromEntries(Object.keys(fitOnly(model)).map((field) => [field, null])), ...pinned });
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
                onCommit={(name) => setView({ pins: pins.with(index, { ...pinned, name }) })}
              />
              <button class="link" aria-label={`Go back to ${pinned.name}`} onClick={() => restore(models[index])}>
                Go back to it
              </button>
              <IconButton
                icon="close"
                label={`Unpin ${pinned.name}`}
                onClick={() => setView({ pins: pins.toSpliced(index, 1) })}
              />
            </div>
            {outcome && "code" in outcome && <Notice severity="warning">{outcome.message}</Notice>}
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
