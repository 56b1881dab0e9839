import { useState } from "preact/hooks";
import { unusedName } from "../../src/core/editing/pins";
import { edited } from "../../src/core/editing/edit";
import { objectionTo } from "../../src/core/plan/conflicts";
import { missingFrom } from "../../src/core/plan/missing";
import { writeTerms } from "../../src/core/formula/terms";
import { hasRandomTerms } from "../../src/core/formula/error-model";
import type { Catalogue } from "../../src/core/model/description";
import {
  type ErrorModel,
  errorModelPatch,
  type Model,
  type ModelPatch,
  patched,
  plainName,
  type Rival,
} from "../../src/core/model/model";
import { planOf } from "../../src/core/plan/plan";
import { openMenu } from "../controls";
import { ErrorPickers } from "../model/error-pickers";
import { usePanel } from "../panel";
import { Button, Checkbox } from "../toolkit";
import { Chip, Row, TextBox } from "../ui/fields";
import { Status } from "../ui/notice";
import { useQuery } from "../use-query";
import { rivalsOf } from "./shown";
import { useAfterFit } from "./stage";

function errorsOf(model: Model): ErrorModel {
  const { weights, knownVariance, variance, correlation, method, iterate, standardErrors } = model;
  const random = hasRandomTerms(model) || undefined;
  return { weights, knownVariance, variance, correlation, random, method, iterate, standardErrors };
}

/** The analyses that people most often run in place of GLS, where the model has the columns for them. */
function usualRivals(catalogue: Catalogue, model: Model): Rival[] {
  const shared = model.weights?.as === "frequency" && { weights: model.weights };
  const sandwiches = catalogue.standardErrors
    .filter(({ isUsualRival }) => isUsualRival)
    .map(({ type, label }) => ({ name: `${plainName(model)} with ${label}`, ...shared, standardErrors: { type } }))
    .filter((rival) => !objectionTo(rival, planOf(model, catalogue)) && !missingFrom(rival, model, catalogue));
  return [{ name: plainName(model), ...shared }, ...sandwiches];
}

export function Rivals() {
  const { catalogue, model, plan, fit, edit } = usePanel();
  const [draft, setDraft] = useState<ErrorModel>();
  const rivals = rivalsOf(plan);
  const add = (rival: Rival) => edit({ compare: [...rivals, { ...rival, name: unusedName(rival.name, rivals) }] });
  const remove = (index: number) => edit({ compare: rivals.toSpliced(index, 1) });
  const offer = (button: HTMLElement) =>
    openMenu(button, "Add a rival", [
      ...usualRivals(catalogue, model)
        .filter(({ name }) => !rivals.some((rival) => rival.name === name))
        .map((rival) => ({ label: rival.name, run: () => add(rival) })),
      {
        label: "This model with a change, such as a wrong rho…",
        run: () => setDraft(errorsOf({ standardErrors: fit.answer?.output.standardErrors, ...model })),
      },
      { label: "Any other analysis…", run: () => setDraft({}) },
    ]);
  return (
    <section class="result">
      <h3>Rivals</h3>
      <div class="chips">
        {rivals.map(({ name }, index) => (
          <Chip key={name} label={name} onRemove={() => remove(index)} />
        ))}
        {!draft && <Button onClick={offer}>Add a rival…</Button>}
      </div>
      {draft && <RivalEditor errors={draft} onChange={setDraft} onAdd={add} />}
    </section>
  );
}

function RivalEditor(props: { errors: ErrorModel; onChange(errors?: ErrorModel): void; onAdd(rival: Rival): void }) {
  const panel = usePanel();
  const { errors, onChange, onAdd } = props;
  const [name, setName] = useState("");
  const formulaWith = (random?: boolean) =>
    random || !panel.terms.random ? panel.model.formula : writeTerms({ ...panel.terms, random: [] });
  const asModel = patched(panel.model, {
    ...errorModelPatch({ ...errors, standardErrors: errors.standardErrors ?? { type: "model" } }),
    knownVariance: errors.knownVariance ?? null,
    formula: formulaWith(errors.random),
    compare: null,
    simulate: null,
    tests: null,
  });
  const change = (patch: ModelPatch) =>
    onChange(errorsOf(edited(asModel, patch, { catalogue: panel.catalogue, table: panel.summary })));
  const trial = useAfterFit("fit", { model: asModel });
  const usualName = useQuery(panel, "errorsName", { model: asModel });
  const add = () => {
    onAdd({ name: name || (usualName.answer?.output ?? "Rival"), ...errors });
    onChange(undefined);
  };
  return (
    <div class="editor" role="group" aria-label="New rival">
      <div class="pickers">
        <ErrorPickers plan={planOf(asModel, panel.catalogue)} isRival fit={trial} onChange={change} />
        {panel.terms.random && (
          <Checkbox checked={errors.random === true} onChange={(on) => change({ formula: formulaWith(on) })}>
            Keep the random terms
          </Checkbox>
        )}
        <Row label="Name">
          <TextBox label="Name" placeholder={usualName.answer?.output} value={name} onCommit={setName} />
        </Row>
      </div>
      <Status
        host={panel}
        asked={{ ...trial, problem: trial.problem && { ...trial.problem, remedies: [] } }}
        task="Trying it"
      />
      <div class="actions">
        <Button appearance="primary" disabled={!name && !usualName.current} onClick={add}>
          Add to the comparison
        </Button>
        <Button onClick={() => onChange(undefined)}>Discard</Button>
      </div>
    </div>
  );
}
