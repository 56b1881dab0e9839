// The first question: how do the rows relate?
import { useState } from "preact/hooks";
import { replacement } from "../../src/core/editing/rule";
import { StudyAnswers } from "../../src/core/editing/study/answers";
import { lackingFor } from "../../src/core/editing/study/choose";
import { nextStep } from "../../src/core/editing/study/next-steps";
import { IN_FILE_ORDER, LAYOUT_QUESTIONS, STUDY_QUESTION, suggestionFor } from "../../src/core/editing/study/questions";
import { studyInWords } from "../../src/core/editing/study/sentence";
import { OFFERED_STUDIES, STUDIES, studyOf } from "../../src/core/editing/study/studies";
import { writeTerms } from "../../src/core/formula/terms";
import { EFFECT_SIZES, effectSizeIn } from "../../src/core/formula/effect-sizes";
import { timeLabel } from "../../src/core/model/model";
import { isSame } from "../../src/core/model/same";
import type { StudyKind, StudyLayout } from "../../src/core/model/study";
import { capitalised } from "../../src/core/phrases";
import { usePanel } from "../panel";
import { ListRow, PickerRow, Row } from "../ui/fields";
import { Picker } from "../ui/picker";
import { columnOptions } from "./columns";
import { defaultInUse } from "./default-in-use";

/** An answer that waits for a column. It lapses when the model's study changes in some other way. */
interface Unfinished {
  readonly kind: StudyKind;
  readonly layout: StudyLayout;
  readonly sentence: string;
}

function LayoutPicker(props: {
  kind: StudyKind;
  need: keyof StudyLayout;
  layout: StudyLayout;
  onChange(layout: StudyLayout): void;
}) {
  const { summary } = usePanel();
  const { kind, need, layout, onChange } = props;
  const row = { label: LAYOUT_QUESTIONS[need].title, help: LAYOUT_QUESTIONS[need].prompt };
  if (need === "tree")
    return (
      <Row {...row}>
        <button class="picker" onClick={() => onChange(layout)}>
          Choose the tree…
        </button>
      </Row>
    );
  const columns = LAYOUT_QUESTIONS[need].isNumeric ? columnOptions(summary, "number") : columnOptions(summary);
  const options = kind === "series" ? [IN_FILE_ORDER, ...columns] : columns;
  if (need === "coordinates")
    return (
      <ListRow
        {...row}
        options={options}
        values={layout.coordinates ?? []}
        onChange={(coordinates) => onChange({ ...layout, coordinates })}
      />
    );
  const value = need === "time" ? timeLabel(layout) : layout[need];
  return <PickerRow {...row} {...{ options, value }} onPick={(column) => onChange({ ...layout, [need]: column })} />;
}

/** The effect sizes that the same columns give. */
function EffectSizePicker() {
  const { model, terms, edit } = usePanel();
  const size = effectSizeIn(model.formula);
  if (!size) return null;
  const options = Object.entries(EFFECT_SIZES)
    .filter(([, { from }]) => from === size.from)
    .map(([value, { label }]) => ({ value, label: capitalised(label) }));
  const pick = (name: string) =>
    edit({ formula: writeTerms({ ...terms, response: name + size.call.slice(size.name.length) }) });
  return <PickerRow label="Effect size" options={options} value={size.name} onPick={pick} />;
}

export function StudyPicker({ onOtherPickers }: { onOtherPickers(): void }) {
  const { model, fit, summary, catalogue, view, edit, setView, action, report } = usePanel();
  const context = { catalogue, table: summary };
  const sentence = studyInWords(model, context);
  const [answers] = useState(() => new StudyAnswers());
  const [last, setUnfinished] = useState<Unfinished>();
  const unfinished = last?.sentence === sentence ? last : undefined;
  const kind = unfinished?.kind ?? studyOf(model, context);

  const pickTree = async () => {
    const field = catalogue.correlations.find(({ needs }) => needs.includes("label"))?.fields[0];
    if (field?.kind !== "file") return undefined;
    return (await action("pickFile", { title: field.label, extensions: field.extensions })) ?? undefined;
  };
  const answer = async (kind: StudyKind, given: StudyLayout) => {
    const isKept = kind === studyOf(model, context) && isSame(given, answers.layoutFor(kind, model, context));
    if (isKept) return void setUnfinished(undefined);
    const layout = lackingFor(kind, given).at(0) === "tree" ? { ...given, tree: await pickTree() } : given;
    const isWhole = lackingFor(kind, layout).length === 0;
    setUnfinished(isWhole ? undefined : { kind, layout, sentence });
    if (!isWhole) return undefined;
    const started = answers.answer(model, kind, layout, context);
    edit(replacement(model, started.model));
    onOtherPickers();
    return started.notes.join(" ");
  };
  const choose = (kind: StudyKind) => report(answer(kind, answers.layoutFor(kind, model, context)));
  const toggleOptions = () => {
    setView({ allOptions: !view.allOptions });
    onOtherPickers();
  };

  const suggestion = suggestionFor(model, context);
  const step = nextStep(model, context);
  const options = [...new Set([...OFFERED_STUDIES, kind])].map((value) => ({
    value,
    label: STUDIES[value].label,
    help: STUDIES[value].help,
    detail: value === summary.clues.suggested ? "suggested" : undefined,
  }));
  return (
    <>
      <div class="study whole">
        <div class="question">
          <span aria-hidden="true">{STUDY_QUESTION}</span>
          <Picker label={STUDY_QUESTION} {...{ options }} value={kind} onPick={(value) => choose(value as StudyKind)} />
          <button
            class="link"
            aria-expanded={Boolean(view.allOptions)}
            title="Every picker: weights, structures, random and absorbed effects, baselines, instruments and more."
            onClick={toggleOptions}
          >
            {view.allOptions ? "Fewer options" : "All options"}
          </button>
        </div>
        <p aria-live="polite">
          {unfinished
            ? LAYOUT_QUESTIONS[lackingFor(kind, unfinished.layout)[0]].prompt
            : studyInWords(model, context, model.standardErrors ?? defaultInUse(fit))}{" "}
          {!unfinished && suggestion && (
            <>
              {suggestion.reason}{" "}
              <button class="link" onClick={() => choose(suggestion.kind)}>
                Choose “{STUDIES[suggestion.kind].label}”
              </button>
            </>
          )}
          {!unfinished && step && (
            <button class="link" onClick={() => edit(step.patch)}>
              {step.label}
            </button>
          )}
        </p>
      </div>
      <EffectSizePicker />
      {unfinished && (
        <div class="pickers unfinished whole" role="group" aria-label={STUDIES[kind].label}>
          {STUDIES[kind].needs.map((need) => (
            <LayoutPicker
              key={need}
              kind={kind}
              need={need}
              layout={unfinished.layout}
              onChange={(layout) => report(answer(kind, layout))}
            />
          ))}
        </div>
      )}
    </>
  );
}
