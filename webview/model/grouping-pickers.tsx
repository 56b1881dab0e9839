// The two ways in which a formula takes in groups of rows: as random effects, or as absorbed ones.
import {
  absorbedColumns,
  groupingInWords,
  type RandomEffects,
  randomEffectsInWords,
  randomEffectsOf,
  withAbsorbed,
  withRandomEffects,
  withRandomIntercept,
} from "../../src/core/formula/random-terms";
import { columnsIn, variablesOf, writeTerms } from "../../src/core/formula/terms";
import { isSame } from "../../src/core/model/same";
import { type MenuEntry, openMenu } from "../controls";
import { type Panel, usePanel } from "../panel";
import { Chip, Row } from "../ui/fields";
import { IconButton } from "../ui/icon";
import { type Option, Picker } from "../ui/picker";

type Columns = readonly string[];

/** Each column, categories first, and then each of them within every grouping that is already chosen. */
function groupingsOnOffer({ summary, terms }: Panel, chosen: readonly Columns[]): Columns[] {
  const names = summary.columns
    .filter(({ name }) => !columnsIn(terms.response).includes(name))
    .sort((a, b) => Number(b.type === "category") - Number(a.type === "category"))
    .map(({ name }) => name);
  const outers = [...new Map(chosen.map((columns) => [JSON.stringify(columns), columns])).values()];
  const isChosen = (columns: Columns) => chosen.some((other) => isSame(other.toSorted(), columns.toSorted()));
  return names
    .flatMap((name) => [...outers.filter((outer) => !outer.includes(name)).map((outer) => [...outer, name]), [name]])
    .filter((columns) => !isChosen(columns));
}

function GroupingPicker(props: {
  label: string;
  chosen: readonly Columns[];
  describe(columns: Columns): Omit<Option, "value">;
  onPick(columns: Columns): void;
}) {
  const { label, chosen, describe, onPick } = props;
  const offered = groupingsOnOffer(usePanel(), chosen);
  return (
    <Picker
      label={label}
      placeholder={chosen.length > 0 ? "Add…" : "None"}
      options={offered.map((columns, index) => ({ value: String(index), ...describe(columns) }))}
      onPick={(index) => onPick(offered[Number(index)])}
    />
  );
}

export function RandomPicker() {
  const { terms, edit } = usePanel();
  const effects = randomEffectsOf(terms);
  const describe = (columns: Columns) => ({
    label: groupingInWords(columns),
    detail: effects.length === 0 ? undefined : columns.length > 1 ? "nested" : "crossed",
    help: `${randomEffectsInWords({ columns, intercept: true, slopes: [] })}.`,
  });
  return (
    <Row
      label="Random"
      help="Groups whose levels, or slopes, vary round the average: subjects, blocks, schools, studies."
    >
      <GroupingPicker
        label="Random effects"
        chosen={effects.map(({ columns }) => columns)}
        describe={describe}
        onPick={(columns) => edit({ formula: writeTerms(withRandomIntercept(terms, columns)) })}
      />
    </Row>
  );
}

/** What can be done to one random term. Each entry gives the terms that take its place. */
function changesTo(
  term: RandomEffects,
  regressors: Columns,
  replace: (...terms: RandomEffects[]) => void,
): MenuEntry[] {
  const { intercept, slopes } = term;
  const toggled = (slope: string) => (slopes.includes(slope) ? slopes.filter((s) => s !== slope) : [...slopes, slope]);
  const apart = [{ ...term, slopes: [] }, ...slopes.map((slope) => ({ ...term, intercept: false, slopes: [slope] }))];
  return [
    { label: "Its own level", checked: intercept, run: () => replace({ ...term, intercept: !intercept }) },
    ...[...new Set([...regressors, ...slopes])].map((slope) => ({
      label: `Its own slope of ${slope}`,
      checked: slopes.includes(slope),
      run: () => replace({ ...term, slopes: toggled(slope) }),
    })),
    ...(regressors.length + slopes.length === 0
      ? [{ label: "Tick a regressor to give it a slope", disabled: true }]
      : []),
    ...(slopes.length + Number(intercept) > 1
      ? (["separator", { label: "Make them uncorrelated", run: () => replace(...apart) }] as const)
      : []),
  ];
}

/** A line of words for each random term. */
export function RandomTerms() {
  const { terms, edit } = usePanel();
  const effects = randomEffectsOf(terms);
  const put = (all: readonly RandomEffects[]) => edit({ formula: writeTerms(withRandomEffects(terms, all)) });
  const line = (term: RandomEffects, index: number) => {
    const words = randomEffectsInWords(term);
    const kin = effects.filter(({ columns }) => isSame(columns, term.columns));
    const isFree = (slope: string) =>
      variablesOf(slope).length === 1 &&
      !columnsIn(slope).some((column) => term.columns.includes(column)) &&
      !kin.some((other) => other.slopes.includes(slope));
    const joined = {
      ...term,
      intercept: kin.some((each) => each.intercept),
      slopes: kin.flatMap((each) => each.slopes),
    };
    const join = () => put(effects.flatMap((each) => (each === term ? joined : kin.includes(each) ? [] : each)));
    const entries = [
      ...changesTo(term, terms.terms.filter(isFree), (...changed) => put(effects.toSpliced(index, 1, ...changed))),
      ...(kin.length > 1 ? [{ label: "Let this group's effects be correlated", run: join }] : []),
    ];
    return (
      <div class="random-term">
        <span>{words}</span>
        <button
          class="link"
          aria-label={`Slopes of ${groupingInWords(term.columns)}`}
          aria-haspopup="menu"
          onClick={(event) => openMenu(event.currentTarget, words, entries)}
        >
          {term.slopes.length > 0 ? "Change…" : "Add a slope…"}
        </button>
        <IconButton icon="close" label={`Remove: ${words}`} onClick={() => put(effects.toSpliced(index, 1))} />
      </div>
    );
  };
  return effects.length > 0 ? <div class="whole">{effects.map(line)}</div> : null;
}

export function AbsorbedPicker() {
  const { terms, edit } = usePanel();
  const { absorbed = [] } = terms;
  const without = (effect: string) => ({ ...terms, absorbed: absorbed.filter((other) => other !== effect) });
  return (
    <div class="whole">
      <Row
        label="Absorb"
        help="Fixed effects: each level gets its own intercept, and these are left out of the tables."
      >
        <div class="chips">
          {absorbed.map((effect) => (
            <Chip key={effect} label={effect} onRemove={() => edit({ formula: writeTerms(without(effect)) })} />
          ))}
          <GroupingPicker
            label="Absorbed effects"
            chosen={absorbed.map(absorbedColumns)}
            describe={(columns) => ({
              label: columns.join(" by "),
              detail: columns.length > 1 ? "each pair" : undefined,
            })}
            onPick={(columns) => edit({ formula: writeTerms(withAbsorbed(terms, columns)) })}
          />
        </div>
      </Row>
    </div>
  );
}
