import { useMemo, useState } from "preact/hooks";
import { withTreatment } from "../../src/core/formula/treatment";
import { whatIsMissing } from "../../src/core/plan/missing";
import { withAbsorbed, withSlopesFollowing } from "../../src/core/formula/random-terms";
import { quoteName } from "../../src/core/formula/expression";
import { CONSTANTS } from "../../src/core/formula/operations";
import { whole } from "../../src/core/phrases";
import type { ColumnType } from "../../src/core/table/table";
import { openMenu, type MenuEntry } from "../controls";
import { usePanel } from "../panel";
import { Checkbox } from "../toolkit";
import { ExpressionBox } from "../ui/expression-box";
import { PickerRow, Row } from "../ui/fields";
import { IconButton } from "../ui/icon";
import { matching, MOST_SHOWN, SEARCHABLE } from "../ui/search";
import { columnOptions } from "./columns";
import {
  columnsIn,
  readTerms,
  withoutTerm,
  withResponse,
  withTerms,
  writeTerms,
  type Terms,
} from "../../src/core/formula/terms";
import { eventStudy, responseTransforms, termTransforms, type Transform, typeOfTerm } from "./transforms";

export function ResponsePicker() {
  const { summary, columnNames, plan, terms, edit } = usePanel();
  return (
    <PickerRow
      label="Response"
      help="The column to explain."
      options={columnOptions(summary)}
      value={columnNames.find((name) => quoteName(name) === terms.response) ?? terms.response}
      onPick={(column) => edit({ formula: writeTerms(withResponse(terms, column)) })}
    >
      {terms.response && !plan.family && (
        <TransformButton name={terms.response} transforms={() => responseTransforms(terms)} />
      )}
    </PickerRow>
  );
}

const RATIOS = ["risk ratio", "odds ratio", "hazard ratio", "rate ratio", "ratio of means"];

/** Studies' ratios come as logarithms, and are reported as ratios. */
export function LogOfPicker() {
  const { model, plan, edit } = usePanel();
  if (plan.family) return null;
  return (
    <PickerRow
      label="Effects are"
      help="Where the response is a natural logarithm already, the tables and the forest plot also give the ratio itself."
      options={[
        { value: "", label: "As they stand", help: "Such as differences of means." },
        ...RATIOS.map((value) => ({ value, label: `Log ${value.replace("ratio", "ratios")}` })),
      ]}
      value={model.logOf ?? ""}
      onPick={(logOf) => edit({ logOf: logOf || null })}
    />
  );
}

export function FormulaPickers() {
  const { model, catalogue, columnNames, fit, edit } = usePanel();
  const isUnfinished = whatIsMissing(catalogue, model)?.field === "formula";
  const isComplete = (text: string) => {
    const read = readTerms(text, columnNames);
    const known = (name: string) => CONSTANTS.has(name) || columnNames.includes(name);
    return Boolean(read?.response && [read.response, ...read.terms].flatMap(columnsIn).every(known));
  };
  return (
    <div class="stack whole">
      <Regressors />
      <Row
        broad
        label="Formula"
        help="R's notation: a + b, a:b, a*b, log(x), I(x^2), factor(x), poly(x, 2), lag(x), and 0 + for no intercept. Ctrl+Space lists the columns and functions."
      >
        <ExpressionBox
          label="Formula"
          placeholder="response ~ regressor + regressor"
          value={model.formula}
          problem={fit.problem?.field === "formula" && !isUnfinished ? fit.problem : undefined}
          isComplete={isComplete}
          onCommit={(formula) => edit({ formula })}
        />
      </Row>
    </div>
  );
}

interface TransformProps {
  readonly name: string;
  transforms(): Transform[][];
  /** The term, where it could be an event study's treatment. */
  readonly treatment?: string;
}

function TransformButton({ name, transforms, treatment }: TransformProps) {
  const { terms: before, edit, model, query, report } = usePanel();
  const label = `Transform, lag or interact ${name}`;
  const item = ({ label, terms }: Transform) => ({
    label,
    run: () => edit({ formula: writeTerms(withSlopesFollowing(before, terms)) }),
  });
  const eventStudies = (button: HTMLElement): MenuEntry[] => {
    const { group, time, data, read } = model;
    if (treatment === undefined || group === undefined || typeof time !== "string") return [];
    const chooseReference = async () => {
      const periods = await query("levels", { model: { data, read }, column: time });
      const references = periods
        .slice(0, MOST_SHOWN)
        .map((period) =>
          item({ label: `Against ${time} ${period}`, terms: eventStudy(before, treatment, { group, time }, period) }),
        );
      const hint = { label: "Choose the last period before the event", disabled: true };
      openMenu(button, "The reference period", [hint, ...references]);
    };
    const absorbing = withAbsorbed(withAbsorbed(before, [group]), [time]);
    return [
      "separator",
      { label: `Event study: its effect in each ${time}…`, run: () => report(chooseReference()) },
      item({ label: "A treatment that starts at different times", terms: withTreatment(absorbing, treatment) }),
    ];
  };
  const open = (button: HTMLElement) => {
    const groups = transforms().filter((group) => group.length > 0);
    const entries = [
      ...eventStudies(button),
      ...groups.flatMap((group): MenuEntry[] => ["separator", ...group.map(item)]),
    ].slice(1);
    openMenu(
      button,
      label,
      entries.length > 0 ? entries : [{ label: "Tick another regressor to interact with", disabled: true }],
    );
  };
  return <IconButton icon="transform" label={label} onClick={open} />;
}

interface Choice {
  readonly term: string;
  readonly label: string;
  readonly type: ColumnType;
}

/** Every column but the response's, each followed by the terms that are made from it. */
function useChoices(): Choice[] {
  const { summary, catalogue, terms } = usePanel();
  return useMemo(() => {
    const columns = summary.columns.map(({ name, type }) => ({
      term: quoteName(name),
      label: name,
      type,
    }));
    const places = new Map(columns.map(({ term }, index) => [term, index]));
    const made = terms.terms.filter((term) => !places.has(term));
    const placeOf = (term: string) =>
      places.get(term) ?? Math.max(-1, ...columnsIn(term).map((name) => places.get(quoteName(name)) ?? -1));
    const inResponse = columnsIn(terms.response).map(quoteName);
    return [...columns, ...made.map((term) => ({ term, label: term, type: typeOfTerm(term, catalogue) }))]
      .filter(({ term }) => !inResponse.includes(term) || terms.terms.includes(term))
      .sort((a, b) => placeOf(a.term) - placeOf(b.term));
  }, [summary, terms]);
}

function Regressors() {
  const { terms, edit } = usePanel();
  const [search, setSearch] = useState("");
  const choices = useChoices();
  const found = matching(choices, search, ({ label }) => label);
  const shown = found.filter(({ term }, index) => index < MOST_SHOWN || terms.terms.includes(term));
  const put = (changed: Terms) => edit({ formula: writeTerms(withSlopesFollowing(terms, changed)) });
  return (
    <Row
      broad
      label="Regressors"
      help="The columns that explain the response. A ticked one has a menu of transforms, lags and interactions."
    >
      <div class="regressors" role="group" aria-label="Regressors">
        {(choices.length >= SEARCHABLE || search) && (
          <input
            type="search"
            aria-label="Search the regressors"
            placeholder="Search columns"
            value={search}
            onInput={(event) => setSearch(event.currentTarget.value)}
          />
        )}
        <div class="ticks">
          {shown.map(({ term, label, type }) => (
            <span key={term} class="tick">
              <Checkbox
                checked={terms.terms.includes(term)}
                onChange={(on) => put(on ? withTerms(terms, term) : withoutTerm(terms, term))}
              >
                {label}
              </Checkbox>
              {terms.terms.includes(term) && (
                <TransformButton
                  name={label}
                  transforms={() => termTransforms(terms, term, type)}
                  treatment={type === "number" ? term : undefined}
                />
              )}
            </span>
          ))}
          {found.length === 0 && (
            <span class="hint">{search ? "No column matches." : "There is no other column."}</span>
          )}
          {found.length > shown.length && (
            <span class="hint">Search for the other {whole(found.length - shown.length)}.</span>
          )}
        </div>
      </div>
    </Row>
  );
}
