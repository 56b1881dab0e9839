import { useContext } from "preact/hooks";
import { withColumnRenamed } from "../../src/core/editing/rename";
import { quoteName } from "../../src/core/formula/expression";
import type { Model, ReadOptions } from "../../src/core/model/model";
import { quoted } from "../../src/core/phrases";
import type { TableSummary } from "../../src/worker/queries";
import { columnOptions } from "../model/columns";
import { NO_TERMS, writeTerms } from "../../src/core/formula/terms";
import { PanelContext, usePanel, type Host } from "../panel";
import { Button } from "../toolkit";
import { PickerRow, Row, TextBox } from "../ui/fields";
import { Notice } from "../ui/notice";
import { useQuery } from "../use-query";
import { overriding } from "./overrides";

type Unpivot = NonNullable<ReadOptions["unpivot"]>;

/** One step of undo: the long table, its values as the response, and the time and group that it suggests. */
async function makeLong(host: Host, model: Model, unpivot: Unpivot): Promise<void> {
  const read = { ...model.read, unpivot };
  // A failure shows once the model is changed and the table is asked for again.
  const long = await host.query("table", { model: { data: model.data, read } }).catch(() => undefined);
  const formula = writeTerms({ ...NO_TERMS, response: quoteName(unpivot.values) });
  host.edit({ read, formula, time: long?.proposed.time ?? null, group: long?.proposed.group ?? null });
}

/** Stands above the results until the user answers it, or starts on a model of the table as it is. */
export function WideOffer() {
  const panel = usePanel();
  const { model, summary, terms, view, setView } = panel;
  const { wide } = summary.report;
  if (!wide || model.read?.unpivot || view.keepWide || terms.terms.length > 0) return null;
  const actions = (
    <>
      <Button appearance="primary" onClick={() => makeLong(panel, model, wide)}>
        Make it long
      </Button>
      <Button onClick={() => setView({ keepWide: true })}>Keep it wide</Button>
    </>
  );
  return (
    <Notice severity="info" actions={actions}>
      This table looks wide: {quoted(wide.from)} to {quoted(wide.to)} are columns. Made long, it has a row for each,
      with the new columns {quoted(wide.names)} and {quoted(wide.values)}. The file is not changed.
    </Notice>
  );
}

/** A long table's controls stay while it cannot be read, since they may be the way out. */
export function Shape({ host, model, summary }: { host: Host; model: Model; summary?: TableSummary }) {
  const { unpivot, ...asWide } = model.read ?? {};
  const panel = useContext(PanelContext);
  const wideTable = useQuery(
    { query: host.query, revision: 0 },
    "table",
    unpivot && { model: { data: model.data, read: asWide } },
  );
  const put = (changed?: Unpivot) => host.edit(overriding(model.read, { unpivot: changed }));
  if (!unpivot) {
    if (!summary) return null;
    const numbers = summary.columns.filter(({ type }) => type === "number").map(({ name }) => name);
    const offer = summary.report.wide ?? {
      from: numbers[0],
      to: numbers[numbers.length - 1],
      names: "variable",
      values: "value",
    };
    return numbers.length < 2 ? null : (
      <Row label="Shape" help="A wide table has years, months or visits as columns. A model needs them as rows.">
        <Button onClick={() => makeLong(host, model, offer)}>Columns to rows</Button>
      </Row>
    );
  }
  const options = wideTable.answer ? columnOptions(wideTable.answer.output) : [];
  const faultOf = (field: "names" | "values", text: string) => {
    if (!text) return "Type a name.";
    const others = summary?.columns.map(({ name }) => name) ?? [unpivot.names, unpivot.values].flat();
    return text !== unpivot[field] && others.includes(text) ? "Another column has that name." : undefined;
  };
  const rename = async (field: "names" | "values", to: string) => {
    const from = unpivot[field];
    if (typeof from !== "string" || (field === "names" && to.includes(","))) {
      const names = to.split(",").map((name) => name.trim());
      return put({ ...unpivot, names: names.length > 1 ? names : to });
    }
    // While a busy worker kept this waiting, a second rename would start from the same model and undo it.
    const catalogue = panel?.catalogue ?? (await host.query("catalogue", null));
    const levels = field === "names" ? options.map(({ value }) => value) : [];
    host.edit(withColumnRenamed(model, { from, to, levels, catalogue }));
  };
  const name = (field: "names" | "values", label: string) => (
    <Row label={label} help={field === "names" ? "Two names with a comma split pre.1 into pre and 1." : undefined}>
      <TextBox
        label={label}
        value={[unpivot[field]].flat().join(", ")}
        fault={(text) => faultOf(field, text)}
        onCommit={(text) => rename(field, text)}
      />
    </Row>
  );
  return (
    <>
      <PickerRow
        label="Long from"
        help="The first column that becomes rows."
        options={options}
        value={unpivot.from}
        onPick={(from) => put({ ...unpivot, from })}
      />
      <PickerRow
        label="Long to"
        help="The last column that becomes rows."
        options={options}
        value={unpivot.to}
        onPick={(to) => put({ ...unpivot, to })}
      />
      {name("names", "Names in")}
      {name("values", "Values in")}
      <Row label="Shape">
        <Button onClick={() => put(undefined)}>Make it wide again</Button>
      </Row>
    </>
  );
}
