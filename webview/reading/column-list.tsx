import { useState } from "preact/hooks";
import type { ReadOptions } from "../../src/core/model/model";
import { counted, quoted, whole } from "../../src/core/phrases";
import type { ColumnSummary } from "../../src/worker/queries";
import type { Host } from "../panel";
import { LineLinks, ProblemNotice } from "../ui/notice";
import { asOption, Picker } from "../ui/picker";
import { matching, MOST_SHOWN, SEARCHABLE } from "../ui/search";
import { overriding } from "./overrides";

const TYPES = ["number", "category", "date"].map(asOption);

/** Each column's type, which can be overridden, and its cells that were not read as values. */
export function ColumnList({
  host,
  read,
  columns,
}: {
  host: Host;
  read?: ReadOptions;
  columns: readonly ColumnSummary[];
}) {
  const [search, setSearch] = useState("");
  const found = matching(columns, search, ({ name }) => name);
  const shown = found.filter(({ strays }, index) => index < MOST_SHOWN || strays);
  const overrides = new Map(Object.entries(read?.columns ?? {}));
  const retype = (name: string, type: string) => {
    const entries = [...[...overrides].filter(([other]) => other !== name), ...(type ? [[name, type]] : [])];
    host.edit(overriding(read, { columns: Object.fromEntries(entries) }));
  };
  return (
    <>
      <div class="toolbar">
        <h3>{counted(columns.length, "column")}</h3>
        {columns.length >= SEARCHABLE && (
          <input
            type="search"
            aria-label="Search the columns"
            placeholder="Search columns"
            value={search}
            onInput={(event) => setSearch(event.currentTarget.value)}
          />
        )}
      </div>
      <table class="listing" aria-label="Columns">
        <thead>
          <tr>
            <th scope="col">Column</th>
            <th scope="col">Type</th>
            <th scope="col">Taken as missing</th>
          </tr>
        </thead>
        <tbody>
          {shown.map(({ name, type, missing, strays }) => (
            <tr key={name}>
              <th scope="row">{name}</th>
              <td class="type">
                <Picker
                  label={`Type of ${name}`}
                  options={[{ value: "", label: overrides.has(name) ? "Detect" : `${type} (detected)` }, ...TYPES]}
                  value={overrides.get(name) ?? ""}
                  onPick={(picked) => retype(name, picked)}
                />
              </td>
              <td>
                {missing.map(({ text, count, lines }) => (
                  <div class="actions">
                    {whole(count)} {text === "" ? "empty" : `× ${quoted(text)}`}:{" "}
                    <LineLinks host={host} lines={lines} />
                    {count > 3 && "…"}
                  </div>
                ))}
                {strays && <ProblemNotice host={host} severity="warning" problem={strays} />}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {found.length > shown.length && <p class="hint">Search for the other {whole(found.length - shown.length)}.</p>}
    </>
  );
}
