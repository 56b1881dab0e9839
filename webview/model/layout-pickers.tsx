import { IN_FILE_ORDER } from "../../src/core/editing/study/questions";
import type { LayoutField } from "../../src/core/model/description";
import { timeColumns, timeLabel } from "../../src/core/model/model";
import { planOf } from "../../src/core/plan/plan";
import { usePanel } from "../panel";
import { Checkbox } from "../toolkit";
import { ListRow, PickerRow, Row } from "../ui/fields";
import { columnOptions, NONE } from "./columns";
import { isPointedTo, Optional } from "./optional";
import { columnsIn } from "../../src/core/formula/terms";

const COLUMNS = {
  time: {
    label: "Time",
    help: "Puts the rows in order and counts lags. Without it, the file's order does, unless a column shows that to be wrong.",
  },
  group: { label: "Group", help: "Subjects, firms or sites. Rows of different groups are uncorrelated." },
  label: {
    label: "Row names",
    shortLabel: "Names",
    help: "The column that names each row, as the tree or the matrix does, or for a forest plot.",
  },
};

function LayoutColumn({ field }: { field: keyof typeof COLUMNS }) {
  const { model, summary, fit, edit } = usePanel();
  const value = field === "time" ? timeLabel(model) : (model[field] ?? "");

  const options = [NONE, ...columnOptions(summary), ...(field === "time" ? [IN_FILE_ORDER] : [])];
  // A time or a group in several columns is no column of the table.
  const joined = options.some((option) => option.value === value) ? [] : [{ value, label: value }];
  return (
    <PickerRow
      {...COLUMNS[field]}
      options={[...joined, ...options]}
      value={value}
      invalid={fit.problem?.field === field}
      onPick={(column) => column !== value && edit({ [field]: column || null })}
    />
  );
}

/** Offers the column that looks like a time or a group, until the model has one. */
export function Suggestion({ field }: { field: "time" | "group" }) {
  const { model, summary, terms, edit } = usePanel();
  const proposed = summary.proposed[field];
  if (proposed === undefined || model[field] !== undefined) return null;
  const column = [proposed].flat().join("-");
  if ([...timeColumns(model), model.group, ...columnsIn(terms.response)].includes(column)) return null;
  return (
    <button
      class="link suggestion"
      title={`${column} looks like a ${field}.`}
      onClick={() => edit({ [field]: proposed })}
    >
      Use {column} as {COLUMNS[field].label}
    </button>
  );
}

/** Offers the columns that look like a place. */
export function CoordinatesSuggestion() {
  const { model, summary, terms, edit } = usePanel();
  const { coordinates } = summary.proposed;
  if (!coordinates || model.coordinates || columnsIn(terms.response).some((name) => coordinates.includes(name)))
    return null;
  return (
    <button class="link suggestion" onClick={() => edit({ coordinates })}>
      Use {coordinates.join(" and ")} as Coordinates
    </button>
  );
}

/** A time or a group that takes more than one column. */
export function FurtherColumns() {
  const { model, summary, edit } = usePanel();
  const options = columnOptions(summary);
  const [time, ...finer] = timeColumns(model);
  const isColumn = options.some(({ value }) => value === model.group);
  const groups = (isColumn ? [model.group ?? ""] : model.group?.split(":")) ?? [];
  const group = groups.at(-1);
  return (
    <>
      {time !== undefined && (
        <Optional isUsed={finer.length > 0}>
          <ListRow
            label="Time goes on in"
            help="After a year: the month or quarter, then the day, hour and minute. After a date: the time of day."
            options={options.filter(({ value }) => value !== time)}
            values={finer}
            onChange={(columns) => edit({ time: columns.length > 0 ? [time, ...columns] : time })}
          />
        </Optional>
      )}
      {group !== undefined && (
        <Optional isUsed={groups.length > 1}>
          <ListRow
            label="Group within"
            help="Where identifiers start again, as in each arm or site: the column that tells them apart."
            options={options.filter(({ value }) => value !== group)}
            values={groups.slice(0, -1)}
            onChange={(columns) => edit({ group: [...columns, group].join(":") })}
          />
        </Optional>
      )}
    </>
  );
}

export function Spacing() {
  const { model, edit } = usePanel();
  if (model.time === undefined && model.spacing === undefined) return null;
  return (
    <Row label="Spacing">
      <Checkbox
        checked={model.spacing === "consecutive"}
        help="Counts the file's distinct times as 1, 2, 3 …, as for trading days."
        onChange={(on) => edit({ spacing: on ? "consecutive" : null })}
      >
        Count times as consecutive
      </Checkbox>
    </Row>
  );
}

/** Each is on show where the study has it, or the model, or where a structure or its standard errors rest on it. */
export function LayoutPickers() {
  const { model, summary, catalogue, terms, fit, edit } = usePanel();
  const parts = [model, ...(model.compare ?? [])].flatMap((errors) => {
    const { correlation, standardErrors } = planOf(errors, catalogue);
    return [correlation ?? [], standardErrors ?? []].flat();
  });
  // Nearly every structure can be cut into groups, and few are.
  const wanted = parts.flatMap(({ needs, uses }) => [...needs, ...uses.filter((field) => field !== "group")]);
  const isUsed = (field: LayoutField) => model[field] ?? (wanted.includes(field) || isPointedTo(fit, field));
  return (
    <>
      {(["time", "group"] as const).map((field) => (
        <Optional key={field} name={field} isUsed={isUsed(field)}>
          <div class="stack">
            <LayoutColumn field={field} />
            {!terms.random && <Suggestion field={field} />}
          </div>
        </Optional>
      ))}
      {isUsed("coordinates") && (
        <ListRow
          label="Coordinates"
          help="Two or more columns that give each row's place. For great-circle distance, longitude and then latitude."
          options={columnOptions(summary, "number")}
          values={model.coordinates ?? []}
          invalid={fit.problem?.field === "coordinates"}
          onChange={(coordinates) => edit({ coordinates: coordinates.length > 0 ? coordinates : null })}
        />
      )}
      {(isUsed("label") || model.knownVariance) && <LayoutColumn field="label" />}
    </>
  );
}
