import { comparedCount, editedRequest } from "../../src/core/editing/means";
import {
  ADJUSTMENT_NAMES,
  ADJUSTMENTS_FOR,
  type Adjustment,
  type Contrasts,
  CONTRASTS,
  type MeansColumn,
  type MeansRequest,
} from "../../src/core/model/means";
import { capitalised, counted } from "../../src/core/phrases";
import type { FamilyFigures } from "../../src/core/result";
import { ListRow, PickerRow, Row, TextBox } from "../ui/fields";
import { asOption } from "../ui/picker";

const COMPARISONS: Record<Contrasts, { label: string; help: string }> = {
  pairwise: { label: "All pairs", help: "Each value less each earlier one." },
  control: { label: "With the control", help: "Each value less the category's baseline, such as a placebo." },
  consecutive: { label: "With the previous", help: "Each value less the one before it, such as the last dose." },
};

const ADJUSTMENT_HELP: Record<Adjustment, string> = {
  tukey: "For all pairs.",
  dunnett: "For several comparisons with one baseline.",
  holm: "For any comparisons. Its p is never larger than Bonferroni's, whose intervals it takes.",
  bonferroni: "For any comparisons: each p times their number.",
  none: "Each comparison by itself. Among many, some will be significant by chance.",
};

const WEIGHTS = [
  {
    value: "equal",
    label: "Equally",
    help: "Each level of the other categories counts alike, as in a balanced design.",
  },
  { value: "proportional", label: "By their counts", help: "Each level counts by its share of the fitted rows." },
];

interface Props {
  readonly request: MeansRequest;
  readonly columns: readonly MeansColumn[];
}

type Change = (change: MeansRequest) => void;

function valuesIn(text: string): (string | number)[] {
  const items = text.split(/[\s,;]+/).filter(Boolean);
  return items.map((item) => (Number.isFinite(Number(item)) ? Number(item) : item));
}

/** Where one column is held: typed values for a number, and chosen levels for a category. */
function ValuesRow({ request, columns, name, change }: Props & { name: string; change: Change }) {
  const { levels, typical } = columns.find((column) => column.name === name) ?? {};
  const values = new Map(Object.entries(request.at ?? {})).get(name) ?? [];
  const put = (chosen: readonly (string | number)[]) => change({ at: { ...request.at, [name]: chosen } });
  const isShown = [request.of, request.by].flat().includes(name);
  // An exposure is in no term, and so is among no columns.
  if (typical ?? !levels)
    return (
      <Row label={`${name} at`} help={`One value of ${name}, or several with commas between them.`}>
        <TextBox
          label={`Values of ${name}`}
          placeholder={isShown && levels ? levels.join(", ") : request.over ? "each row's own" : "its mean"}
          value={values.join(", ")}
          onCommit={(text) => put(valuesIn(text))}
        />
      </Row>
    );
  const options = (levels ?? []).map(String).map(asOption);
  return (
    <ListRow
      label={`Only ${name}`}
      help="With none chosen, all levels are used."
      options={options}
      values={values.map(String)}
      onChange={put}
    />
  );
}

function scalesOf({ mean, ratio, scale }: FamilyFigures) {
  return [
    {
      value: "rows",
      label: `Differences in ${mean}`,
      help: "Averaged over the rows used: risk differences and average marginal effects.",
    },
    {
      value: "grid",
      label: ratio ? `${capitalised(ratio.name)}s` : `Differences in ${scale}`,
      help: "With the other numbers at their means, and the other categories averaged.",
    },
  ];
}

export function RequestPickers(props: Props & { family?: FamilyFigures; onChange(request: MeansRequest): void }) {
  const { request, columns, family, onChange } = props;
  const { of = [], by = [], at = {}, slope, contrasts } = request;
  const change: Change = (fields) => onChange(editedRequest(request, fields, columns));
  const options = columns.map(({ name, levels, typical }) => ({
    value: name,
    label: name,
    detail: typical ? undefined : counted(levels?.length ?? 0, "level"),
  }));
  const numbers = columns.filter(({ typical }) => typical).map(({ name }) => name);
  const isShown = (name: string) => [...of, ...by].includes(name);
  const isAveraged = !request.over && columns.some(({ name, typical }) => !typical && !isShown(name));
  const valueRows = (names: readonly string[]) =>
    names.map((name) => <ValuesRow key={name} {...{ request, columns, name, change }} />);
  // A column that has left the formula keeps its row, so that its values can be removed.
  const named = [...new Set([...columns.map(({ name }) => name), ...Object.keys(at)])];
  const isInView = (name: string) => numbers.includes(name) && isShown(name);
  return (
    <>
      <div class="pickers">
        <ListRow
          label="For each"
          help="The columns whose values are compared, such as the treatment."
          options={options}
          values={of}
          onChange={(names) => change({ of: names })}
        />
        <ListRow
          label="By"
          help="Repeats the comparison within each value of these, such as the visit."
          options={options}
          values={by}
          onChange={(names) => change({ by: names })}
        />
        {of.length > 0 && (
          <PickerRow
            label="Compare"
            options={[
              { value: "none", label: "Nothing" },
              ...CONTRASTS.map((value) => ({ value, ...COMPARISONS[value] })),
            ]}
            value={contrasts ?? "none"}
            onPick={(value) => change({ contrasts: CONTRASTS.find((known) => known === value) })}
          />
        )}
        {contrasts && (comparedCount(request, columns) > 2 || request.adjust) && (
          <PickerRow
            label="Adjust"
            help="Makes p and the intervals hold for all the comparisons within one value of By."
            options={ADJUSTMENTS_FOR[contrasts].map((value) => ({
              value,
              label: ADJUSTMENT_NAMES[value],
              help: ADJUSTMENT_HELP[value],
            }))}
            value={request.adjust ?? ADJUSTMENTS_FOR[contrasts][0]}
            onPick={(value) => change({ adjust: ADJUSTMENTS_FOR[contrasts].find((known) => known === value) })}
          />
        )}
        {(numbers.length > 0 || slope !== undefined) && (
          <PickerRow
            label="Estimate"
            options={[
              { value: "mean", label: "Means" },
              ...numbers.map((name) => ({ value: `slope on ${name}`, label: `Slopes on ${name}` })),
            ]}
            value={slope === undefined ? "mean" : `slope on ${slope}`}
            onPick={(value) => change({ slope: numbers.find((name) => value === `slope on ${name}`) })}
          />
        )}
        {family && (
          <PickerRow
            label="As"
            options={scalesOf(family)}
            value={request.over ?? "grid"}
            onPick={(value) => change({ over: value === "rows" ? value : undefined })}
          />
        )}
        {valueRows(named.filter(isInView))}
      </div>
      {named.some((name) => !isInView(name)) && (
        <details>
          <summary>Where columns are held, and how they are averaged</summary>
          <div class="pickers">
            {isAveraged && (
              <PickerRow
                label="Average"
                options={WEIGHTS}
                value={request.weights ?? "equal"}
                onPick={(value) => change({ weights: value === "proportional" ? value : undefined })}
              />
            )}
            {valueRows(named.filter((name) => !isInView(name)))}
          </div>
        </details>
      )}
    </>
  );
}
