import { useState } from "preact/hooks";
import { ENCODINGS } from "../../src/core/model/choices";
import { type Model, type ReadOptions, STACKED_PERIODS } from "../../src/core/model/model";
import { capitalised } from "../../src/core/phrases";
import { SEPARATORS } from "../../src/report/builders/fit";
import type { TableSummary } from "../../src/worker/queries";
import type { Host } from "../panel";
import { Button } from "../toolkit";
import { Chip, ListRow, NumberBox, PickerRow, Row } from "../ui/fields";
import { LineLinks, ProblemNotice } from "../ui/notice";
import { asOption, type Option } from "../ui/picker";
import { useQuery } from "../use-query";
import { ColumnList } from "./column-list";
import { overriding } from "./overrides";
import { Shape } from "./shape";

const SEPARATOR_OPTIONS = Object.entries(SEPARATORS).map(([value, name]) => ({ value, label: capitalised(name) }));
const DECIMALS = [
  { value: ".", label: "Point" },
  { value: ",", label: "Comma" },
];
const DATE_ORDERS = [
  { value: "dmy", label: "Day first" },
  { value: "mdy", label: "Month first" },
];
const PERIODS = STACKED_PERIODS.map((value) => ({ value, label: `Only ${value}s` }));

export interface ReadingProps {
  readonly host: Host;
  readonly model: Model;
  /** Absent while the file cannot be read, when an override may be the way out. */
  readonly summary?: TableSummary;
}

/** What the reader detected and left out, with an override for each choice. */
export function ReadingPane({ host, model, summary, revision }: ReadingProps & { revision: number }) {
  const words = useQuery({ ...host, revision }, "encodings", { model: { data: model.data } }).answer?.output;
  const sheets = useQuery({ ...host, revision }, "sheets", { model: { data: model.data } }).answer?.output ?? [];
  const encodings = Object.entries(ENCODINGS).map(([value, detail]) => ({
    value,
    label: value.toUpperCase(),
    detail,
    help: words?.[value],
  }));
  const { read } = model;
  const isText = (summary?.report.format ?? "gzip") === "gzip" && sheets.length === 0;
  const change = (changes: ReadOptions) => host.edit(overriding(read, changes));
  const choice = (
    field: "separator" | "decimal" | "encoding" | "dateOrder" | "period",
    label: string,
    options: Option[],
  ) => {
    const found = field === "dateOrder" || field === "period" || read?.[field] ? undefined : summary?.report[field];
    const name = options.find(({ value }) => value === found?.toLowerCase())?.label ?? found;
    const automatic = { value: "", label: name ? `${name} (detected)` : "Detect" };
    return (
      <PickerRow
        label={label}
        options={[automatic, ...options]}
        value={read?.[field] ?? ""}
        onPick={(value) => change({ [field]: value || undefined })}
      />
    );
  };
  const columns = (field: "keep" | "capped", label: string, help: string) => (
    <ListRow
      {...{ label, help }}
      options={(summary?.columns ?? []).map(({ name }) => asOption(name))}
      values={read?.[field] ?? []}
      onChange={(names) => change({ [field]: names })}
    />
  );
  return (
    <section id="reading" class="reading" aria-label="How the file was read">
      {sheets.length > 0 && (
        <PickerRow
          label="Sheet"
          options={sheets.map(asOption)}
          value={read?.sheet ?? sheets[0]}
          onPick={(sheet) => change({ sheet })}
        />
      )}
      {summary?.warnings.map((problem) => (
        <ProblemNotice host={host} severity="warning" problem={problem} />
      ))}
      <div class="pickers">
        {isText && choice("separator", "Separator", SEPARATOR_OPTIONS)}
        {choice("decimal", "Decimal mark", DECIMALS)}
        {isText && choice("encoding", "Encoding", encodings)}
        {choice("dateOrder", "Dates", DATE_ORDERS)}
        <Row label="Header line" help="The line that holds the columns' names, or 0 if none does.">
          <NumberBox
            label="Header line"
            placeholder={
              summary && read?.headerLine === undefined ? `${summary.report.headerLine} (detected)` : "Detect"
            }
            value={read?.headerLine}
            wholeWithin={[0, Infinity]}
            onCommit={(headerLine) => change({ headerLine })}
          />
        </Row>
        <MissingSpellings spellings={read?.missing ?? []} onChange={(missing) => change({ missing })} />
        {columns("keep", "As written", "Columns in which -999 is a number, and Control is not control.")}
        {read?.capped && columns("capped", "Capped", "Columns in which 2,500- and 250,000+ are those numbers.")}
        {read?.period && choice("period", "Periods", PERIODS)}
        {read?.keepLines && <KeptLines lines={read.keepLines} onChange={(keepLines) => change({ keepLines })} />}
        <Shape host={host} model={model} summary={summary} />
      </div>
      {summary && <LeftOut host={host} lines={summary.report.leftOut} />}
      {summary && <ColumnList host={host} read={read} columns={summary.columns} />}
      {read && <Button onClick={() => host.edit({ read: null })}>Remove all overrides</Button>}
    </section>
  );
}

function MissingSpellings({ spellings, onChange }: { spellings: readonly string[]; onChange(all: string[]): void }) {
  const [draft, setDraft] = useState("");
  const add = () => {
    if (draft.trim()) onChange([...new Set([...spellings, draft.trim()])]);
    setDraft("");
  };
  return (
    <Row label="Also missing" help="More spellings of a missing value.">
      <div class="chips">
        {spellings.map((text) => (
          <Chip key={text} label={text} onRemove={() => onChange(spellings.filter((other) => other !== text))} />
        ))}
        <input
          aria-label="Also missing"
          placeholder="such as -999"
          value={draft}
          onInput={(event) => setDraft(event.currentTarget.value)}
          onChange={add}
        />
      </div>
    </Row>
  );
}

function KeptLines({ lines, onChange }: { lines: readonly number[]; onChange(all: number[]): void }) {
  return (
    <Row label="Kept as data" help="Lines that are data, though they look like a total or a note.">
      <div class="chips">
        {lines.map((line) => (
          <Chip key={line} label={`line ${line}`} onRemove={() => onChange(lines.filter((other) => other !== line))} />
        ))}
      </div>
    </Row>
  );
}

function LeftOut({ host, lines }: { host: Host; lines: TableSummary["report"]["leftOut"] }) {
  const most = 50;
  if (lines.length === 0) return <p class="hint">No line was left out.</p>;
  return (
    <table class="listing">
      <caption>Lines left out{lines.length > most && `: the first ${most} of ${lines.length} stretches`}</caption>
      <tbody>
        {lines.slice(0, most).map(({ from, to, reason, text }) => (
          <tr>
            <th scope="row">
              <LineLinks host={host} lines={[from]} />
              {to > from && ` to ${to}`}
            </th>
            <td>{reason}</td>
            <td class="excerpt">{text}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
