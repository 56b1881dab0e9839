// What kind of thing the response is, and what follows from that: which label is the event, or the exposure.
import { exposureIn, responseColumn, withExposure } from "../../src/core/editing/family-rules";
import { quoteName } from "../../src/core/formula/expression";
import { GAUSSIAN } from "../../src/core/model/family";
import { usePanel } from "../panel";
import { PickerRow } from "../ui/fields";
import { asOption, type Option } from "../ui/picker";
import { columnOptions, NONE } from "./columns";
import { Optional } from "./optional";

export function FamilyPickers() {
  const { model, plan, summary, catalogue, edit } = usePanel();
  const column = responseColumn(model, summary);
  const { holds } = column ?? {};
  const suited = catalogue.families.filter(
    (family) => !column || family === plan.family || (holds && family.suits.includes(holds)),
  );
  const choices = suited.flatMap((family) =>
    family.links.map((link, place) => ({
      value: `${family.value} ${link.value}`,
      label: `${family.label} (${link.name.short.replace(/^(?!Poisson)./, (first) => first.toLowerCase())})`,
      help: place === 0 ? family.help : link.help,
      patch: { family: family.value, link: place === 0 ? null : link.value },
    })),
  );
  if (choices.length === 0) return null;
  const isCalledFor = catalogue.families.some(({ isUsualFor }) => holds && isUsualFor.includes(holds));
  const options: Option[] = holds === "two labels" ? choices : [GAUSSIAN, ...choices];
  const pick = (value: string) =>
    edit(choices.find((choice) => choice.value === value)?.patch ?? { family: GAUSSIAN.value, link: null });
  return (
    <>
      <Optional isUsed={isCalledFor || model.family}>
        <PickerRow
          label="Family"
          help="What kind of thing the response is. It decides how its spread follows its mean, and what a coefficient means."
          options={options}
          value={plan.family ? `${plan.family.value} ${plan.link?.value}` : GAUSSIAN.value}
          onPick={pick}
        />
      </Optional>
      {plan.family?.isOfTrials && column?.labels && <EventPicker name={column.name} labels={column.labels} />}
      {plan.family && !plan.family.isOfTrials && <ExposurePicker />}
    </>
  );
}

/** The other label is the baseline. */
function EventPicker({ name, labels }: { name: string; labels: readonly string[] }) {
  const { model, fit, edit } = usePanel();
  const pick = (event: string) =>
    edit({ baselines: { ...model.baselines, [name]: labels.find((label) => label !== event) ?? "" } });
  const event = fit.answer?.output.family?.event;
  return (
    <PickerRow
      label="Event"
      help="The label whose probability is modelled."
      options={labels.map(asOption)}
      value={labels.find((label) => label === event) ?? labels[1]}
      onPick={pick}
    />
  );
}

function ExposurePicker() {
  const { summary, terms, edit } = usePanel();
  const options = columnOptions(summary, "number").filter(({ value }) => quoteName(value) !== terms.response);
  return (
    <PickerRow
      label="Exposure"
      help="The time, area or population in which each count arose. The model is then of rates."
      options={[NONE, ...options]}
      value={options.find(({ value }) => quoteName(value) === exposureIn(terms))?.value ?? ""}
      onPick={(column) => edit(withExposure(terms, column || undefined))}
    />
  );
}
