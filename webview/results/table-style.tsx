// The regression table's stars, and the terms' labels, order and visibility. They are saved in the model.
import { type RegressionTableStyle, starLevels, USUAL_STARS } from "../../src/core/model/model";
import type { Result } from "../../src/core/result";
import { shownModels, type TermRow, termRows } from "../../src/report/builders/model-terms";
import { OPTIONAL_ROWS } from "../../src/report/builders/models";
import { usePanel } from "../panel";
import { Checkbox } from "../toolkit";
import { ListRow, PickerRow, TextBox } from "../ui/fields";
import { IconButton } from "../ui/icon";
import { asOption } from "../ui/picker";

const STARS = [USUAL_STARS, [0.1, 0.05, 0.01], []];
const starsInWords = (levels: readonly number[]) => (levels.length > 0 ? `p < ${levels.join(", ")}` : "None");
const distinct = (texts: readonly string[]) => [...new Set(texts)];

export function useStyle() {
  const { model, edit } = usePanel();
  const style = model.regressionTable ?? {};
  const restyle = (change: RegressionTableStyle) => {
    const isSet = ([field, value]: [string, unknown]) =>
      value !== undefined && (field === "stars" || Object.keys(value as object).length > 0);
    const fields = Object.entries({ ...style, ...change }).filter(isSet);
    edit({ regressionTable: fields.length > 0 ? Object.fromEntries(fields) : null });
  };
  return { style, restyle };
}

function Label({ name }: { name: string }) {
  const { style, restyle } = useStyle();
  const entries = Object.entries(style.labels ?? {});
  const others = entries.filter(([key]) => key !== name);
  return (
    <TextBox
      label={`Label of ${name}`}
      placeholder="Label"
      value={entries.find(([key]) => key === name)?.[1] ?? ""}
      onCommit={(label) => restyle({ labels: Object.fromEntries(label ? [...others, [name, label]] : others) })}
    />
  );
}

function Named({ name }: { name: string }) {
  return (
    <div class="term-style">
      <span class="term-name">{name}</span>
      <Label name={name} />
    </div>
  );
}

function Term({ term, terms, rows }: { term: string; terms: readonly string[]; rows: readonly TermRow[] }) {
  const { style, restyle } = useStyle();
  const own = rows.filter((row) => row.term === term);
  const isHidden = own.every(({ hiddenAs }) => hiddenAs !== undefined);
  const others = (style.hide ?? []).filter((entry) => !own.some(({ hiddenAs }) => hiddenAs === entry));
  const place = terms.indexOf(term);
  const moveUp = () => restyle({ order: terms.toSpliced(place - 1, 2, term, terms[place - 1]) });
  const hasOneRow = isHidden || (own.length === 1 && own[0].name === term);
  return (
    <>
      <div class="term-style">
        <Checkbox checked={!isHidden} onChange={(on) => restyle({ hide: on ? others : [...others, term] })}>
          {term}
        </Checkbox>
        {hasOneRow ? <Label name={term} /> : <span />}
        {place > 0 && <IconButton icon="chevron" label={`Move ${term} up`} onClick={moveUp} />}
      </div>
      {!hasOneRow && own.map(({ name }) => <Named key={name} name={name} />)}
    </>
  );
}

export function TableStyle({ result }: { result: Result }) {
  const { style, restyle } = useStyle();
  const models = shownModels(result);
  const rows = termRows(models, style);
  const terms = distinct(rows.map(({ term }) => term));
  const groups = models.flatMap(({ absorbed, random }) => [...absorbed, ...random.map(({ group }) => group)]);
  const { hide = [] } = style;
  const stars = distinct([...STARS, starLevels(style)].map(starsInWords));
  const pickStars = (words: string) => {
    const levels = STARS.find((each) => starsInWords(each) === words);
    if (levels) restyle({ stars: levels === USUAL_STARS ? undefined : levels.length > 0 && levels });
  };
  return (
    <details class="table-style">
      <summary>Labels, order and stars</summary>
      <PickerRow
        label="Stars"
        value={starsInWords(starLevels(style))}
        options={stars.map(asOption)}
        onPick={pickStars}
      />
      <ListRow
        label="Leave out"
        options={OPTIONAL_ROWS.map(asOption)}
        values={hide.filter((name) => OPTIONAL_ROWS.includes(name))}
        onChange={(names) => restyle({ hide: [...hide.filter((name) => !OPTIONAL_ROWS.includes(name)), ...names] })}
      />
      {distinct([...models.map(({ response }) => response), ...groups]).map((name) => (
        <Named key={name} name={name} />
      ))}
      {terms.map((term) => (
        <Term key={term} {...{ term, terms, rows }} />
      ))}
      <p class="hint">A hidden term leaves a row of Yes and No. Those with one label, such as Controls, share it.</p>
    </details>
  );
}
