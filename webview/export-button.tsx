import { useState } from "preact/hooks";
import type { Step } from "../src/core/progress";
import { openMenu } from "./controls";
import { usePanel } from "./panel";
import { exportName, save, tableExports } from "./results/exports";
import { shownModel } from "./results/shown";
import type { QueryOptions } from "./services";
import { Icon } from "./ui/icon";
import { Working } from "./ui/notice";
import { resultTables } from "../src/report/tables";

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
  const open = (button: HTMLElement) =>
    openMenu(button, "Export", [
      {
        label: "Save the whole report as HTML…",
        run: () =>
          report(
            write("report.html", (options) =>
              query("report", { model: shownModel(model), digits: settings.digits }, options),
            ),
          ),
      },
      {
        label: "Save the data with fitted columns…",
        run: () => report(write("fitted.csv", (options) => query("fittedData", { model }, options))),
      },
      "separator",
      ...tableExports(panel, fit.answer ? resultTables(fit.answer.output, ["coefficients"]) : [], "coefficients").map(
        (entry) =>
          entry === "separator" ? entry : { ...entry, label: entry.label.replace(" as ", " the coefficients as ") },
      ),
    ]);
  return (
    <>
      <button
        class="flat"
        aria-haspopup="menu"
        disabled={!fit.current || Boolean(work)}
        onClick={(event) => open(event.currentTarget)}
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
