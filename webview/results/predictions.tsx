import { useMemo } from "preact/hooks";
import { withLoggedResponse } from "../../src/core/formula/terms";
import { type Model, predictedFile } from "../../src/core/model/model";
import { answers } from "../../src/core/plan/plan";
import { usePanel } from "../panel";
import { Card } from "../plots/card";
import { Button, Checkbox } from "../toolkit";
import { Chip } from "../ui/fields";
import { ProblemNotice, Status } from "../ui/notice";
import { useReveal } from "../ui/use-reveal";
import { Dated, type TabProps, useAfterFit } from "./stage";
import { Tables } from "./table-view";

/** The map or the fan chart, if the rows have a place or a time. */
function PredictionPlot({ model }: { model: Model }) {
  const {
    services,
    revision,
    model: { captions },
  } = usePanel();
  const offers = useAfterFit("plotOffers", { model });
  const subject = useMemo(() => ({ model, revision }), [model, revision]);
  const offer = offers.answer?.output.find(({ id }) => id === "map" || id === "forecast");
  if (!offer) return null;
  return (
    <div class="plots">
      <Card key={offer.id} {...{ services, offer, subject, captions }} isOffered={offers.current} />
    </div>
  );
}

/** The predictions, and the ways to ask for them. Each scrolls to the answer. */
export function usePredicting({ fitted, visible }: TabProps) {
  const { model, edit, action, report } = usePanel();
  const predict = useAfterFit("predict", visible && fitted.predict && { model: fitted });
  const answer = model.predict && !predict.problem ? predict.answer : undefined;
  const reveal = useReveal<HTMLElement>(answer?.output);
  const ask = (wanted: Model["predict"] | null) => {
    reveal.expect();
    edit({ predict: wanted });
  };
  const choose = async () => {
    const data = await action("pickFile", { title: "Rows to Predict", extensions: ["csv", "tsv", "txt", "dat"] });
    if (data) ask({ data });
  };
  return { predict, answer, section: reveal.ref, ask, chooseFile: () => report(choose()) };
}

type Predicting = ReturnType<typeof usePredicting>;

/** A map is what most studies of places are for, so the way to it stands at the top. */
export function MapOffer({ chooseFile }: Predicting) {
  const { model, plan } = usePanel();
  if (model.coordinates?.length !== 2 || model.predict || !answers(plan, "predictions")) return null;
  return (
    <p class="hint">
      <button class="link" onClick={chooseFile}>
        Map the predictions…
      </button>{" "}
      at the places in a second file, such as a grid.
    </p>
  );
}

function BelowZero({ message }: { message: string }) {
  const panel = usePanel();
  const remedies = withLoggedResponse(panel.model);
  return <ProblemNotice host={panel} severity="warning" problem={{ code: "below-zero", message, remedies }} />;
}

export function Predictions({ predict, answer, section, ask, chooseFile }: Predicting) {
  const panel = usePanel();
  const { model, edit } = panel;
  if (!answers(panel.plan, "predictions") && !model.predict) return null;
  const file = predictedFile(model);
  const belowZero = answer?.output.predicted?.belowZero;
  return (
    <section ref={section} class="result">
      <Checkbox
        checked={model.predict === true}
        help="Add next quarter's row, or an unsampled place, to the file with its response empty. Predictions also appear in the sheet."
        onChange={(on) => ask(on || null)}
      >
        Predict the rows that lack only the response
      </Checkbox>
      <div class="builder">
        <Button onClick={chooseFile}>Predict a second file…</Button>
        {file !== undefined && <Chip label={file} onRemove={() => edit({ predict: null })} />}
      </div>
      <Status host={panel} asked={predict} task="Predicting" />
      {answer && (
        <Dated current={predict.current}>
          {belowZero && <BelowZero message={belowZero} />}
          <PredictionPlot model={answer.input.model} />
          <Tables result={answer.output} place="predictions" />
        </Dated>
      )}
    </section>
  );
}
