import { usePanel } from "../panel";
import { PaneHeader } from "../ui/pane-header";
import { ErrorPickers } from "./error-pickers";
import { FilterPicker } from "./filter-picker";
import { FormulaPickers, ResponsePicker } from "./formula-pickers";
import { FurtherOptions } from "./further-options";
import { AbsorbedPicker, RandomPicker, RandomTerms } from "./grouping-pickers";
import { StructureLayout, TimeAndGroup } from "./layout-pickers";
import { useRoomAboveResults } from "./use-room";

/** Trials' "unstructured covariance" has these variances too, and the correlation alone does not. */
function VariancePerVisit() {
  const { model, edit } = usePanel();
  const { correlation, variance, time } = model;
  if (correlation?.type !== "unstructured" || variance || time === undefined) return null;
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
  const { model, view, fit, unreadable, edit, setView } = usePanel();
  const pickers = useRoomAboveResults();
  return (
    <section class={view.modelClosed ? "model closed" : "model"} aria-label="Model">
      <PaneHeader title="Model" open={!view.modelClosed} onToggle={() => setView({ modelClosed: !view.modelClosed })} />
      <div ref={pickers} class="pickers" hidden={view.modelClosed} inert={Boolean(unreadable)}>
        <ResponsePicker />
        <FilterPicker />
        <FormulaPickers />
        <RandomPicker />
        <AbsorbedPicker />
        <RandomTerms />
        <TimeAndGroup />
        <ErrorPickers errors={model} fit={fit} onChange={edit}>
          <StructureLayout />
          <VariancePerVisit />
        </ErrorPickers>
        <FurtherOptions />
      </div>
    </section>
  );
}
