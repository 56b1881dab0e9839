import { useRef } from "preact/hooks";
import { withColumnRenamed } from "../../src/core/editing/rename";
import type { Model } from "../../src/core/model/model";
import { nearest, quoted } from "../../src/core/phrases";
import type { Problem } from "../../src/core/problems";
import { columnOptions } from "../model/columns";
import type { Host } from "../panel";
import { Button } from "../toolkit";
import { Picker } from "../ui/picker";
import { useQuery } from "../use-query";

/** For a column that the table lacks: puts another in its place, in the model, its reading, its rivals and its pins. */
export function MendColumn(props: { host: Host; model: Model; revision: number; problem: Problem }) {
  const { host, model, revision, problem } = props;
  const { code, column, field } = problem;
  // The end of a long table's range is a column of the file, and none of the long table.
  const source = { data: model.data, read: field === "read" ? { ...model.read, unpivot: undefined } : model.read };
  const isLacking = code === "unknown-column" && column !== undefined;
  const summary = useQuery({ query: host.query, revision }, "table", isLacking ? { model: source } : undefined).answer
    ?.output;
  // The worker may be busy, and the model may be edited while it is waited for.
  const latest = useRef(model);
  latest.current = model;
  if (!isLacking || !summary) return null;
  const near = nearest(
    column,
    summary.columns.map(({ name }) => name),
  );
  const use = async (to: string) => {
    const levels = await host.query("levels", { model: source, column: to });
    const catalogue = await host.query("catalogue", null);
    host.edit(withColumnRenamed(latest.current, { from: column, to, levels, catalogue }));
  };
  return (
    <>
      {near !== undefined && <Button onClick={() => use(near)}>Use {quoted(near)}</Button>}
      <Picker
        label={`Replace ${column} with`}
        placeholder={near === undefined ? "Replace it with…" : "Another column…"}
        options={columnOptions(summary)}
        onPick={use}
      />
    </>
  );
}
