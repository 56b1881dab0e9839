import { useMemo, useState } from "preact/hooks";
import { canonical } from "../../src/core/editing/rule";
import { errorModelPatch, patched, timeLabel, type Model } from "../../src/core/model/model";
import { listed } from "../../src/core/phrases";
import type { Ranking } from "../../src/core/result";
import { rankingTables } from "../../src/report/tables";
import { CoordinatesSuggestion, Suggestion } from "../model/layout-pickers";
import { usePanel } from "../panel";
import { Button } from "../toolkit";
import { Notice, Status } from "../ui/notice";
import { Pins } from "./pins";
import { fitOnly } from "./shown";
import { Dated, useAfterFit, type TabProps } from "./stage";
import { TableView } from "./table-view";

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
