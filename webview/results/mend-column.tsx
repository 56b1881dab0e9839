import { withColumnRenamed } from "../../src/core/editing/rename";
import { nearest, quoted } from "../../src/core/phrases";
import type { Problem } from "../../src/core/problems";
import { columnOptions } from "../model/columns";
import { usePanel } from "../panel";
import { Button } from "../toolkit";
import { Picker } from "../ui/picker";

/** For a column that the table lacks: puts another in its place, in the model, its rivals and its pins. */
export function MendColumn({ problem: { code, column } }: { problem: Problem }) {
  const { model, summary, columnNames, edit } = usePanel();
  if (code !== "unknown-column" || column === undefined) return null;
  const near = nearest(column, columnNames);
  const use = (name: string) => edit(withColumnRenamed(model, column, name));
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
