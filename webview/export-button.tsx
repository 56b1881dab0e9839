import { useState } from "preact/hooks";
import { patched } from "../src/core/model/model";
import type { Step } from "../src/core/progress";
import type { Result } from "../src/core/result";
import { resultTables } from "../src/report/tables";
import { openMenu } from "./controls";
import { usePanel } from "./panel";
import { exportName, save, tableExports, withModel } from "./results/exports";
import { shownModel } from "./results/shown";
import type { QueryOptions } from "./services";
import { Icon } from "./ui/icon";
import { Working } from "./ui/notice";

export function ExportButton() {
  const panel = usePanel();
  const { model, fit, settings, query, report } = panel;
  const [work, setWork] = useState<{ stop: AbortController; step?: Step }>();
  const write = async (suffix: string, make: (options: QueryOptions) => Promise<string | Uint8Array>) => {
    const stop = new AbortController();
    setWork({ stop });
    const content = await make({ signal: stop.signal, onProgress: (step) => setWork({ stop, step }) }).finally(() =>
      setWork(undefined),
    );
    return save(panel, exportName(panel, suffix), content);
  };
  const open = (button: HTMLElement, result: Result) =>
    openMenu(button, "Export", [
      {
        label: "Save the whole report as HTML…",
        run: () =>
          report(
            write("report.html", (options) =>
              query("report", { model: shownModel(model, panel.catalogue), digits: settings.digits }, options),
            ),
          ),
      },
      {
        label: "Save the data with fitted columns…",
        run: () =>
          report(
            write("fitted.csv", (options) => query("fittedData", { model: patched(model, { models: null }) }, options)),
          ),
      },
      "separator",
      ...tableExports(panel, withModel(resultTables(result, ["coefficients"])[0], result)).map((entry) =>
        entry === "separator" ? entry : { ...entry, label: entry.label.replace(" as ", " the coefficients as ") },
      ),
    ]);
  return (
    <>
      <button
        class="flat"
        aria-haspopup="menu"
        disabled={!fit.current || Boolean(work)}
        onClick={(event) => fit.answer && open(event.currentTarget, fit.answer.output)}
      >
        Export <Icon name="chevron" />
      </button>
      {work && (
        <div class="toast">
          <Working task="Exporting" step={work.step} onCancel={() => work.stop.abort()} />
        </div>
      )}
    </>
  );
}
