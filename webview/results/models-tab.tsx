import { useMemo, useState } from "preact/hooks";
import { withoutSlowQuestions } from "../../src/core/model/fields";
import { errorModelPatch, patched, type Model } from "../../src/core/model/model";
import { canonical } from "../../src/core/model/same";
import type { Candidate, Ranking } from "../../src/core/result";
import { rankingTables } from "../../src/report/tables";
import { CoordinatesSuggestion, Suggestion } from "../model/layout-pickers";
import { usePanel } from "../panel";
import { Button } from "../toolkit";
import { Notice, Status } from "../ui/notice";
import { structurePatch } from "./adoption";
import { Pins } from "./pins";
import { Dated, useAfterFit, type TabProps } from "./stage";
import { TableView } from "./table-view";

/** What a ranking rests on. */
function groundOf(model: Model): string {
  const errorsAside = { ...errorModelPatch({ weights: model.weights }), tests: null, level: null };
  return canonical(patched(withoutSlowQuestions(model), errorsAside));
}

/** "Find the error model" runs on request, and its answer stands until the rows or the formula change. */
export function useFinder() {
  const { model, revision, edit } = usePanel();
  const [request, setRequest] = useState<{ model: Model; revision: number; grounds: readonly string[] }>();
  const holds = request?.revision === revision && request.grounds.includes(groundOf(model));
  const ranking = useAfterFit("rank", holds && { model: request.model });
  const find = () => {
    setRequest({ model, revision, grounds: [groundOf(model)] });
    ranking.retry();
  };
  // A candidate may bring the layout that the ranking recognised, and the ranking holds for that too.
  const adopt = ({ patch }: Candidate) => {
    const next = patched(model, patch);
    if (request) setRequest({ ...request, grounds: [...request.grounds, groundOf(next)] });
    edit(structurePatch(next, request?.model ?? model));
  };
  return { ranking, holds, find, adopt };
}

export function ModelsTab({ finder, visible }: TabProps & { finder: ReturnType<typeof useFinder> }) {
  const panel = usePanel();
  const { fit } = panel;
  const { ranking, holds, find, adopt } = finder;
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
          Fits every structure that the columns allow, ranks them and recommends one. For a tree, first pick it as the
          Correlation.
        </p>
        <Status host={panel} asked={ranking} task="Fitting the candidates" />
        {ranking.answer && !holds && (
          <Notice severity="info">The model or the data have changed since this ranking.</Notice>
        )}
      </section>
      {ranking.answer && (
        <Dated current={holds && !ranking.busy && !ranking.problem}>
          <RankingView ranking={ranking.answer.output} onAdopt={holds ? adopt : undefined} />
        </Dated>
      )}
      <Pins visible={visible} />
    </>
  );
}

function RankingView({ ranking, onAdopt }: { ranking: Ranking; onAdopt?(candidate: Candidate): void }) {
  const { model, edit } = usePanel();
  const [candidates, ...others] = useMemo(() => rankingTables(ranking), [ranking]);
  const adopt = (row: number) => {
    const candidate = ranking.candidates[row];
    const { name, patch, error } = candidate;
    if (error || !onAdopt) return null;
    const structures = ({ formula, variance, correlation }: Model) =>
      canonical([formula, variance, correlation && { ...correlation, nugget: correlation.nugget || undefined }]);
    const isInUse = structures(patched(model, patch)) === structures(model);
    return (
      <button class="link" aria-label={`Use ${name}`} aria-pressed={isInUse} onClick={() => onAdopt(candidate)}>
        {isInUse ? "In use" : "Use"}
      </button>
    );
  };
  return (
    <>
      <p class="verdict">{ranking.verdict}</p>
      {onAdopt &&
        ranking.remedies?.map(({ label, patch }) => (
          <p key={label}>
            <Button onClick={() => edit(patch)}>{label}</Button>
          </p>
        ))}
      <p class="hint">{ranking.layout}</p>
      {candidates && <TableView table={candidates} rowAction={adopt} />}
      {others.map((table) => (
        <details>
          <summary>{table.title}</summary>
          <TableView table={table} />
        </details>
      ))}
    </>
  );
}
