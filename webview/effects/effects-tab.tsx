import type { Ref } from "preact";
import { useMemo, useState } from "preact/hooks";
import "../../media/effects.css";
import { suggestedRequest, usualRequests } from "../../src/core/editing/means";
import { withLoggedResponse } from "../../src/core/formula/terms";
import { hasLettersForPairs, type MeansRequest, meansTitle } from "../../src/core/model/means";
import { whole } from "../../src/core/phrases";
import type { Model } from "../../src/core/model/model";
import { isSame } from "../../src/core/model/same";
import type { Means, Result } from "../../src/core/result";
import { differencesTable, meansTable } from "../../src/report/builders/means";
import { percentagesTable } from "../../src/report/builders/percentages";
import { usePanel } from "../panel";
import { Card } from "../plots/card";
import { Dated, type TabProps, useAfterFit } from "../results/stage";
import { TableView } from "../results/table-view";
import { Button } from "../toolkit";
import { ProblemNotice, Status } from "../ui/notice";
import { Picker } from "../ui/picker";
import { useReveal } from "../ui/use-reveal";
import { RequestPickers } from "./request-pickers";

const PLOT = { id: "effects", title: "Effects", costly: false };

interface AnswerProps {
  readonly means: Means;
  readonly result: Result;
  /** The model that was answered, and its request. */
  readonly model: Model;
  readonly request: MeansRequest;
  readonly isCurrent: boolean;
  readonly firstTable: Ref<HTMLDivElement>;
}

/** The contrasts come first, since they are what was asked. */
function Answer({ means, result, model, request, isCurrent, firstTable }: AnswerProps) {
  const {
    services,
    revision,
    model: { captions },
  } = usePanel();
  const subject = useMemo(() => ({ model: { ...model, means: [request] }, revision }), [means]);
  const differences = useMemo(() => differencesTable(means, result), [means]);
  const percentages = useMemo(() => percentagesTable(means, result), [means]);
  const table = useMemo(() => meansTable(means, result), [means]);
  const plot = (
    <div class="plots">
      <Card {...{ services, subject, captions }} offer={PLOT} isOffered={isCurrent} />
    </div>
  );
  if (differences && hasLettersForPairs(means))
    return (
      <Dated current={isCurrent}>
        <div ref={firstTable}>
          <TableView table={table} result={result} />
        </div>
        {plot}
        <details>
          <summary>All {whole(differences.rows.length)} pairs</summary>
          {[percentages, differences].map((each) => each && <TableView table={each} result={result} />)}
        </details>
      </Dated>
    );
  return (
    <Dated current={isCurrent}>
      <div ref={firstTable}>
        <TableView table={percentages ?? differences ?? table} result={result} />
      </div>
      {plot}
      {percentages && differences && <TableView table={differences} result={result} />}
      {differences && <TableView table={table} result={result} />}
    </Dated>
  );
}

export function EffectsTab({ fitted, visible }: TabProps) {
  const panel = usePanel();
  const { model, edit } = panel;
  const asked = useAfterFit("effects", visible && { model: fitted });
  const [picked, pick] = useState(0);
  const reveal = useReveal<HTMLDivElement>(asked.answer);
  const status = <Status host={panel} asked={asked} task="Estimating means" />;
  if (!asked.answer) return status;
  const { input, output } = asked.answer;
  const { columns, start, result } = output;
  const isSaved = Boolean(model.means?.length);
  // The pickers follow the model at once, so that a second pick builds on the first.
  const requests = model.means?.length ? model.means : [suggestedRequest(columns, start) ?? start];
  const index = Math.min(picked, requests.length - 1);
  const put = (all: readonly MeansRequest[]) => edit({ means: all.length > 0 ? all : null });
  const add = () => {
    put([...requests, requests[index]]);
    pick(requests.length);
  };
  const ask = (request: MeansRequest) => {
    reveal.expect();
    put(requests.with(index, request));
  };
  const answered = Math.min(index, output.requests.length - 1);
  const means = result.means?.[answered];
  const logged = output.couldBeLogged && asked.current && requests[index].contrasts && withLoggedResponse(model).at(0);
  const isFaulty = (k: number) => asked.current && "error" in (result.means?.[k] ?? {});
  const usual = usualRequests(columns, start);
  const options = requests.map((request, k) => ({
    value: String(k),
    label: `${k + 1}. ${meansTitle(request)}${isFaulty(k) ? " (cannot be estimated)" : ""}`,
  }));
  return (
    <div class="effects">
      {requests.length > 1 && (
        <Picker label="Effect" options={options} value={String(index)} onPick={(value) => pick(Number(value))} />
      )}
      {usual.length > 0 && (
        <div class="usual" role="group" aria-label="Usual questions">
          <span aria-hidden="true">Effect of</span>
          {usual.map(({ label, request }) => (
            <button class="link" aria-pressed={isSame(request, requests[index])} onClick={() => ask(request)}>
              {label}
            </button>
          ))}
        </div>
      )}
      <RequestPickers
        request={requests[index]}
        columns={columns}
        family={result.family}
        onChange={(request) => put(requests.with(index, request))}
      />
      {status}
      {logged && (
        <p class="hint">
          For effects in percent:{" "}
          <button class="link" onClick={() => edit(logged.patch)}>
            {logged.label}
          </button>
        </p>
      )}
      {means && "error" in means && (
        <ProblemNotice host={panel} severity="error" problem={{ ...means.error, remedies: [] }} />
      )}
      {means && "rows" in means && (
        <Answer
          {...{ means, result }}
          model={input.model}
          request={output.requests[answered]}
          isCurrent={asked.current}
          firstTable={reveal.ref}
        />
      )}
      <div class="actions">
        {isSaved ? (
          <>
            <Button onClick={add}>Add another effect</Button>
            <Button onClick={() => put(requests.toSpliced(index, 1))}>Remove this effect</Button>
          </>
        ) : (
          <>
            <Button onClick={() => put(requests)}>Keep this effect</Button>
            <span class="hint">
              It then goes into the model file, the report and the code, as it does after any pick.
            </span>
          </>
        )}
      </div>
    </div>
  );
}
