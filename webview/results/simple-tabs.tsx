import { render } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import type { Result } from "../../src/core/result";
import { element } from "../dom";
import { usePanel } from "../panel";
import type { Subject } from "../plots/card";
import { Gallery } from "../plots/gallery";
import { Button, Checkbox } from "../toolkit";
import { Mounted } from "../ui/mounted";
import { Notice, Status } from "../ui/notice";
import { exportName, save } from "./exports";
import { shownModel } from "./shown";
import { Dated, useAfterFit, type TabProps } from "./stage";
import { Tables } from "./table-view";

export function CovarianceTab({ result, visible }: TabProps) {
  const { view, fit, setView } = usePanel();
  if (!visible) return null;
  return (
    <Dated current={fit.current}>
      <Checkbox checked={view.correlations === true} onChange={(correlations) => setView({ correlations })}>
        As correlations
      </Checkbox>
      <Tables result={result} place={view.correlations ? "correlations" : "covariance"} />
    </Dated>
  );
}

export function DiagnosticsTab({ fitted, visible }: TabProps) {
  const panel = usePanel();
  const diagnose = useAfterFit("diagnose", visible && { model: fitted });
  const diagnosed = diagnose.answer?.output;
  return (
    <>
      <Status host={panel} asked={diagnose} task="Testing the residuals" />
      {diagnosed && (
        <Dated current={diagnose.current}>
          <Tables result={diagnosed} place="residual tests" />
          {Object.values(diagnosed.diagnostics ?? {})
            .flatMap(({ remedies = [] }) => remedies)
            .map(({ label, patch }) => (
              <p key={label}>
                <Button onClick={() => panel.edit(patch)}>{label}</Button>
              </p>
            ))}
          <p>
            <button class="link" onClick={() => panel.setView({ tab: "Plots" })}>
              See the residuals in Plots
            </button>
          </p>
          <div class="abreast">
            <Tables result={diagnosed} place="influence" />
          </div>
          <Tables result={diagnosed} place="groups" />
        </Dated>
      )}
    </>
  );
}

export function PlotsTab({ result, fitted, visible }: TabProps) {
  const { services, catalogue, fit, model } = usePanel();
  const plots = useMemo(() => element("div", { class: "plots" }), []);
  // Counts the fits, since the same model may have met changed data.
  const revision = useRef(0);
  const drawn = useRef<{ result: Result; subject: Subject }>(undefined);
  useLayoutEffect(() => {
    if (!visible || !fit.current) return;
    if (drawn.current?.result !== result)
      drawn.current = { result, subject: { model: shownModel(fitted, catalogue), revision: ++revision.current } };
    render(<Gallery services={services} subject={drawn.current.subject} captions={model.captions} />, plots);
  }, [plots, result, visible, fit.current, model.captions]);
  return (
    <Dated current={fit.current}>
      <Mounted element={plots} />
    </Dated>
  );
}

export function CodeTab({ fitted, visible }: TabProps) {
  const panel = usePanel();
  const { action, report } = panel;
  const { models, regressionTable } = panel.model;
  const model = { ...fitted, models, regressionTable };
  const code = useAfterFit("code", visible && { model });
  const { code: text, cleanTables = [] } = code.answer?.output ?? {};
  const saveTable = async (name: string) => save(panel, name, await panel.query("cleanTable", { model, name }));
  return (
    <>
      <Status host={panel} asked={code} task="Writing the code" />
      {text !== undefined && (
        <Dated current={code.current}>
          <div class="toolbar">
            <h3>R that reproduces this fit</h3>
            <Button onClick={() => report(action("copyText", { text }).then(() => "Copied."))}>Copy</Button>
            <Button onClick={() => action("openText", { language: "r", content: text })}>Open in an editor</Button>
            <Button onClick={() => report(save(panel, exportName(panel, "fit.R"), text))}>Save…</Button>
          </div>
          {cleanTables.map((name) => (
            <Notice severity="info" actions={<Button onClick={() => report(saveTable(name))}>Save the table…</Button>}>
              R would not read the file as Aitken did, so the script needs {name} beside it: the model's columns, as
              they were read.
            </Notice>
          ))}
          <pre>
            {text
              .split(/^([ \t]*#.*)$/m)
              .map((part, index) => (index % 2 === 1 ? <span class="comment">{part}</span> : part))}
          </pre>
        </Dated>
      )}
    </>
  );
}
