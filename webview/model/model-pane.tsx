import { useState } from "preact/hooks";
import { STUDIES, studyOf } from "../../src/core/editing/study/studies";
import { withRandomIntercept } from "../../src/core/formula/random-terms";
import { writeTerms } from "../../src/core/formula/terms";
import { effectSizeIn } from "../../src/core/formula/effect-sizes";
import { allows } from "../../src/core/plan/settle";
import { usePanel } from "../panel";
import { PaneHeader } from "../ui/pane-header";
import { ErrorPickers } from "./error-pickers";
import { FamilyPickers } from "./family-pickers";
import { FilterPicker } from "./filter-picker";
import { FormulaPickers, LogOfPicker, ResponsePicker } from "./formula-pickers";
import { FurtherOptions } from "./further-options";
import { AbsorbedPicker, RandomPicker, RandomTerms } from "./grouping-pickers";
import { LayoutPickers } from "./layout-pickers";
import { Optional, Relevant } from "./optional";
import { StudyPicker } from "./study-picker";
import { useRoomAboveResults } from "./use-room";

/** Trials' "unstructured covariance" has these variances too, and the correlation alone does not. */
function VariancePerVisit() {
  const { model, plan, edit } = usePanel();
  const { variance, time } = model;
  if (!plan.correlation?.isUnstructured || variance || time === undefined) return null;
  return (
    <button
      class="link suggestion"
      title="Together they are the unstructured covariance that is usual for repeated measures (MMRM)."
      onClick={() => edit({ variance: { type: "by-group", on: time } })}
    >
      Add a variance per {time}
    </button>
  );
}

export function ModelPane() {
  const { model, plan, summary, catalogue, terms, view, fit, unreadable, edit, setView } = usePanel();
  const pickers = useRoomAboveResults();
  const [round, setRound] = useState(0);
  const { shows } = STUDIES[studyOf(model, { catalogue, table: summary })];
  return (
    <section class={view.modelClosed ? "model closed" : "model"} aria-label="Model">
      <PaneHeader title="Model" open={!view.modelClosed} onToggle={() => setView({ modelClosed: !view.modelClosed })} />
      <div ref={pickers} class="pickers" hidden={view.modelClosed} inert={Boolean(unreadable)}>
        <Relevant.Provider value={view.allOptions ? undefined : { shows, round }}>
          <StudyPicker onOtherPickers={() => setRound(round + 1)} />
          <ResponsePicker />
          <FamilyPickers />
          <FilterPicker />
          <FormulaPickers />
          {allows(plan, { formula: writeTerms(withRandomIntercept(terms, ["any group"])) }) && (
            <Optional name="random" isUsed={terms.random}>
              <RandomPicker />
            </Optional>
          )}
          <Optional name="absorbed" isUsed={terms.absorbed}>
            <AbsorbedPicker />
          </Optional>
          <RandomTerms />
          {!effectSizeIn(model.formula) && (
            <Optional name="logOf" isUsed={model.logOf}>
              <LogOfPicker />
            </Optional>
          )}
          <LayoutPickers />
          <ErrorPickers plan={plan} fit={fit} onChange={edit}>
            <VariancePerVisit />
          </ErrorPickers>
          <FurtherOptions />
        </Relevant.Provider>
      </div>
    </section>
  );
}
