import type { ComponentChildren } from "preact";
import { valueToFix } from "../../src/core/editing/fixed-value";
import { freshSpec, fieldsFor } from "../../src/core/editing/offers";
import { asChoice, type Description, type Field } from "../../src/core/model/description";
import { FITTED, type FieldValue, type StructureSpec } from "../../src/core/model/model";
import type { ErrorParameter } from "../../src/core/result";
import { openMenu } from "../controls";
import { usePanel, type Panel } from "../panel";
import { Checkbox } from "../toolkit";
import { ListRow, NumberBox, PickerRow, Row } from "../ui/fields";
import { IconButton } from "../ui/icon";
import { columnOptions, NONE } from "./columns";
import { Optional } from "./optional";

interface StructurePickerProps {
  readonly label: string;
  readonly help: string;
  /** What it is called to have no structure. */
  readonly plain: string;
  readonly descriptions: readonly Description[];
  readonly spec: StructureSpec | undefined;
  /** Of this structure's last fit. */
  readonly parameters: readonly ErrorParameter[];
  readonly invalid: boolean;
  readonly children?: ComponentChildren;
  onChange(spec: StructureSpec | undefined): void;
}

/** Fields that few models set. They come into view when the structure fails, since one may be the way out. */
const SELDOM = ["by", "tree", "neighbours"];

function pickFile({ action }: Panel, field: Field & { kind: "file" }) {
  return action("pickFile", { title: field.label, extensions: field.extensions });
}

/** A variance function or a correlation structure, with a control for each field that its description lists. */
export function StructurePicker({
  plain,
  descriptions,
  spec,
  parameters,
  children,
  onChange,
  ...picker
}: StructurePickerProps) {
  const panel = usePanel();
  const described = (type?: string) => descriptions.find((description) => description.type === type);
  const chosen = described(spec?.type);
  const pick = async (type: string) => {
    const description = described(type);
    if (!description) return onChange(undefined);
    // That the arms have correlations of their own is a choice apart from the kind of correlation.
    const by = spec?.by !== undefined && description.fields.some(({ name }) => name === "by") && { by: spec.by };
    const fresh = { ...freshSpec(description, panel.model, panel.summary), ...by };
    const fileField = description.fields.find((field) => field.kind === "file");
    if (!fileField) return onChange(fresh);
    const file = await pickFile(panel, fileField);
    if (file) onChange({ ...fresh, [fileField.name]: file });
  };
  return (
    <div class="stack">
      <PickerRow
        {...picker}
        options={[{ value: "", label: plain }, ...descriptions.map(asChoice)]}
        value={spec?.type ?? ""}
        onPick={(type) => panel.report(pick(type))}
      />
      <div class="nested">
        {spec &&
          chosen &&
          fieldsFor(chosen, spec, panel.model).map((field) => (
            <Optional
              key={`${spec.type} ${field.name}`}
              isUsed={!SELDOM.includes(field.name) || field.name in spec || picker.invalid}
            >
              <FieldControl
                field={field}
                value={spec[field.name] as FieldValue | undefined}
                onChange={(value) => onChange({ ...spec, [field.name]: value })}
              />
            </Optional>
          ))}
        {children}
        {spec && (
          <Optional isUsed={spec.fixed}>
            <FixedParameters of={picker.label} spec={spec} parameters={parameters} onChange={onChange} />
          </Optional>
        )}
      </div>
    </div>
  );
}

export function FieldControl(props: {
  field: Field;
  value: FieldValue | undefined;
  onChange(value?: FieldValue): void;
}) {
  const panel = usePanel();
  const { field, value, onChange } = props;
  const row = { label: field.label, help: field.help };
  const text = value === undefined ? undefined : String(value);
  const numbers = () => [
    { value: FITTED, label: "The fitted values" },
    ...columnOptions(panel.summary, "number", "date"),
  ];
  switch (field.kind) {
    case "number-column":
      return <PickerRow {...row} options={numbers()} value={text} onPick={onChange} />;
    case "number-columns":
      return <ListRow {...row} options={numbers()} values={[value ?? []].flat().map(String)} onChange={onChange} />;
    case "category-column":
      return (
        <PickerRow
          {...row}
          options={[...(field.unset ? [{ ...NONE, label: field.unset }] : []), ...columnOptions(panel.summary)]}
          value={text ?? (field.unset && NONE.value)}
          onPick={(column) => onChange(column || undefined)}
        />
      );
    case "category-columns":
      return <FewColumns {...row} most={field.most} values={[value ?? []].flat().map(String)} onChange={onChange} />;
    case "choice":
      return (
        <PickerRow
          {...row}
          options={field.choices}
          value={text ?? (field.optional ? field.choices[0].value : undefined)}
          onPick={onChange}
        />
      );
    case "count":
    case "real":
      return (
        <Row {...row}>
          <NumberBox
            label={field.label}
            value={text === undefined ? undefined : Number(text)}
            placeholder={field.optional ? (field.unset?.toLowerCase() ?? "automatic") : undefined}
            wholeWithin={field.kind === "count" ? [field.least ?? 0, field.most] : undefined}
            onCommit={onChange}
          />
        </Row>
      );
    case "switch":
      return (
        <Row label="">
          <Checkbox checked={value === true} help={field.help} onChange={onChange}>
            {field.label}
          </Checkbox>
        </Row>
      );
    case "file": {
      const choose = () => pickFile(panel, field).then((file) => void (file && onChange(file)));
      return (
        <Row {...row}>
          <button
            class="picker"
            aria-label={`${field.label}: ${text ?? "choose a file"}`}
            title={text}
            onClick={() => panel.report(choose())}
          >
            <span class={text ? undefined : "unset"}>{text ?? "Choose a file"}</span>…
          </button>
        </Row>
      );
    }
  }
}

/** A picker for each chosen column, and one for a further column while there is room. One column is no list. */
function FewColumns(props: {
  label: string;
  help: string;
  most: number;
  values: readonly string[];
  onChange(value?: FieldValue): void;
}) {
  const { summary } = usePanel();
  const { label, help, most, values, onChange } = props;
  const pick = (place: number, column: string) => {
    const columns = [...new Set(values.toSpliced(place, 1, column))].filter((name) => name !== NONE.value);
    onChange(columns.length > 1 ? columns : columns[0]);
  };
  return Array.from({ length: Math.min(most, values.length + 1) }, (_, place) => (
    <Optional key={place} isUsed={place === 0 || place < values.length}>
      <PickerRow
        label={place === 0 ? label : "And by"}
        help={help}
        options={
          place === 0
            ? columnOptions(summary)
            : [NONE, ...columnOptions(summary).filter(({ value }) => value !== values[0])]
        }
        value={values[place] ?? (place === 0 ? undefined : NONE.value)}
        onPick={(column) => pick(place, column)}
      />
    </Optional>
  ));
}

function FixedParameters(
  props: Pick<StructurePickerProps, "parameters" | "onChange"> & { of: string; spec: StructureSpec },
) {
  const { spec, parameters, onChange } = props;
  const fixed = spec.fixed ?? {};
  const fix = (name: string, value: number | undefined) => {
    const entries = Object.entries({ ...fixed, [name]: value }).flatMap(([key, held]) =>
      held === undefined ? [] : [[key, held]],
    );
    onChange({ ...spec, fixed: entries.length > 0 ? Object.fromEntries(entries) : undefined });
  };
  const free = parameters.filter(({ name }) => !(name in fixed));
  const items = free.map((parameter) => ({
    label: parameter.name,
    run: () => fix(parameter.name, valueToFix(parameter)),
  }));
  return (
    <>
      {Object.entries(fixed).map(([name, value]) => (
        <Row key={name} label={name} help={`${name} is held at this value, and not estimated.`}>
          <NumberBox
            label={`Fixed ${name}`}
            placeholder="estimated"
            value={value}
            onCommit={(held) => fix(name, held)}
          />
          <IconButton icon="close" label={`Estimate ${name} again`} onClick={() => fix(name, undefined)} />
        </Row>
      ))}
      {items.length > 0 && (
        <button
          class="link suggestion"
          title="Holds a parameter at a value that you give, in place of estimating it."
          onClick={(event) =>
            items.length === 1 ? items[0].run() : openMenu(event.currentTarget, `${props.of} parameters`, items)
          }
        >
          Fix {items.length === 1 ? items[0].label : "a parameter"}…
        </button>
      )}
    </>
  );
}
