import type { ComponentChildren } from "preact";
import { useContext, useEffect, useMemo, useRef, useState } from "preact/hooks";
import { withFamilyOfLabels } from "../src/core/editing/family-rules";
import type { Catalogue } from "../src/core/model/description";
import { type Model, patched } from "../src/core/model/model";
import { isSame } from "../src/core/model/same";
import { planOf } from "../src/core/plan/plan";
import { allows } from "../src/core/plan/settle";
import type { TableSummary } from "../src/worker/queries";
import { DataPane } from "./data-pane";
import { ExportButton } from "./export-button";
import { ReadingStatus, UnsavedNotice } from "./file-notices";
import { ModelPane } from "./model/model-pane";
import { rolePatch } from "../src/core/editing/roles";
import { lacksResponse, NO_TERMS, readTerms } from "../src/core/formula/terms";
import { useRules } from "./model/use-rules";
import { PanelContext, type Host, type Panel } from "./panel";
import { detected } from "./reading/overrides";
import { ReadingPane } from "./reading/reading-pane";
import { ResultsPane } from "./results/results-pane";
import { asShown } from "./results/shown";
import { isCancelled, problemOf, type Services } from "./services";
import { createSheet } from "./sheet/sheet";
import type { State } from "./state";
import { Button } from "./toolkit";
import { Icon, IconButton } from "./ui/icon";
import { Notice } from "./ui/notice";
import { useQuery } from "./use-query";

const TOAST_MILLISECONDS = 4000;

/** The parts that draw themselves are made once, so their services look up the panel as it stands. */
function createViews(host: Host, latest: () => Panel) {
  const services: Services = {
    ...host,
    assignRole(column, role) {
      host.setView({ sheetClosed: false });
      host.edit(rolePatch(latest().model, latest().terms, column, role));
    },
    canAssign: (column, role) => allows(latest().plan, rolePatch(latest().model, latest().terms, column, role)),
    selectRow(row) {
      host.setView({ sheetClosed: false });
      sheet.select(row);
    },
    digits: () => latest().settings.digits,
  };
  const sheet = createSheet(services);
  return { services, sheet };
}

/** A message is about the model as it then stood, and goes with it. */
function useToast(model: Model) {
  const [toast, setToast] = useState<{ text?: string; model?: Model }>({});
  const latest = useRef(model);
  latest.current = model;
  const show = (text: string) => setToast({ text, model: latest.current });
  useEffect(() => {
    const timer = toast.text && setTimeout(() => setToast({}), TOAST_MILLISECONDS + 40 * toast.text.length);
    return () => clearTimeout(timer);
  }, [toast]);
  const report: Panel["report"] = (work) =>
    work.then(
      (text) => text && show(text),
      (error) => isCancelled(error) || show(problemOf(error).message),
    );
  // So that no button fails without a word.
  useEffect(() => {
    const tell = ({ reason }: PromiseRejectionEvent) => report(Promise.reject(reason));
    addEventListener("unhandledrejection", tell);
    return () => removeEventListener("unhandledrejection", tell);
  }, []);
  return { toast: isSame(toast.model, model) ? toast.text : undefined, report };
}

function useTerms(formula: string, summary: TableSummary | undefined) {
  const columnNames = useMemo(() => summary?.columns.map(({ name }) => name) ?? [], [summary]);
  const last = useRef(NO_TERMS);
  last.current = useMemo(() => readTerms(formula, columnNames), [formula, columnNames]) ?? last.current;
  return { columnNames, terms: last.current };
}

export function App({ host: editor, state }: { host: Host; state: State }) {
  const { model, revision, unreadable } = state;
  const asker = { query: editor.query, revision };
  const catalogue = useQuery(asker, "catalogue", null);
  const table = useQuery(asker, "table", { model: { data: model.data, read: model.read, filter: model.filter } });
  // Without its pins, so that pinning refits nothing and a pin's missing tree fails only that pin.
  const main = { model: patched(model, { models: null, regressionTable: null, captions: null }) };
  const fit = useQuery(asker, "fit", table.current && !lacksResponse(model.formula) ? main : undefined);
  const summary = table.answer?.output;
  const terms = useTerms(model.formula, summary);
  const { toast, report } = useToast(model);
  const say = (text: string) => report(Promise.resolve(text));
  const host = useRules(editor, { model, catalogue: catalogue.answer?.output, table: summary, say });
  const latest = useRef<Panel>(undefined);
  const { services, sheet } = useMemo(() => createViews(host, () => latest.current as Panel), [host]);
  const ready = (summary: TableSummary, catalogue: Catalogue): Panel => ({
    ...host,
    ...state,
    ...terms,
    services,
    summary,
    catalogue,
    plan: planOf(withFamilyOfLabels(model, { catalogue, table: summary }), catalogue),
    fit,
    report,
  });
  const panel = (latest.current = summary && catalogue.answer && ready(summary, catalogue.answer.output));
  // A half-made model would be saved as a file that neither the panel nor the command line can open.
  const isWhole = !unreadable && !lacksResponse(model.formula) && fit.problem?.code !== "bad-model";
  const waiting = [table, catalogue].find((asked) => !asked.current);
  const trouble = unreadable ? (
    <Notice severity="error" actions={<Button onClick={() => host.action("openAsJson", null)}>Mend the JSON</Button>}>
      {unreadable.message}
    </Notice>
  ) : (
    waiting && <ReadingStatus host={host} state={state} asked={waiting} />
  );
  return (
    <PanelContext.Provider value={panel}>
      <main aria-busy={table.busy || fit.busy}>
        <TopLine host={host} state={state} summary={summary} isUnread={Boolean(table.problem)} canSave={isWhole}>
          {panel && <ExportButton />}
        </TopLine>
        {panel ? (
          <div class="workbench">
            <div class="upper">
              <ModelPane />
              <ResultsPane>{trouble}</ResultsPane>
            </div>
            <DataPane sheet={sheet} isRead={table.current} />
          </div>
        ) : (
          <div class="notices">{trouble}</div>
        )}
        <div class="toast" role="status">
          {toast}
        </div>
      </main>
    </PanelContext.Provider>
  );
}

function TopLine(props: {
  host: Host;
  state: State;
  summary?: TableSummary;
  isUnread: boolean;
  canSave: boolean;
  children: ComponentChildren;
}) {
  const {
    host,
    state: { model, fileName, canUndo, canRedo },
    isUnread,
    children,
  } = props;
  const summary = isUnread ? undefined : props.summary;
  const panel = useContext(PanelContext);
  const [open, setOpen] = useState(false);
  const facts = summary ? detected(summary, model.read) : isUnread ? ["not read"] : [];
  const saveModel = () => {
    if (panel) host.edit(asShown(model, panel.catalogue));
    host.action("saveModel", null);
  };
  return (
    <>
      <header>
        <h1>
          <button
            class="flat"
            aria-expanded={open}
            title={`${facts.join(" · ")}\nOpen to see and change how the file was read.`}
            onClick={() => setOpen(!open)}
          >
            <span>
              <b>{fileName}</b> {facts.map((fact) => ` · ${fact}`)}
            </span>
            <Icon name="chevron" />
          </button>
        </h1>
        <IconButton icon="undo" label="Undo" disabled={!canUndo} onClick={() => host.action("undo", null)} />
        <IconButton icon="redo" label="Redo" disabled={!canRedo} onClick={() => host.action("redo", null)} />
        <button
          class="flat"
          title="Writes a .gls.json file that reopens this panel, and that the command line can fit."
          disabled={!props.canSave}
          onClick={saveModel}
        >
          Save model
        </button>
        {children}
        <IconButton icon="help" label="Open the manual" onClick={() => host.action("openManual", null)} />
      </header>
      <UnsavedNotice names={props.state.unsaved} />
      {open && <ReadingPane host={host} model={model} summary={summary} revision={props.state.revision} />}
    </>
  );
}
