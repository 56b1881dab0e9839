import { useMemo } from "preact/hooks";
import { type Model, predictedFile } from "../../src/core/model/model";
import { usePanel } from "../panel";
import { Card } from "../plots/card";
import { Button, Checkbox } from "../toolkit";
import { Chip } from "../ui/fields";
import { Status } from "../ui/notice";
import { useReveal } from "../ui/use-reveal";
import { Dated, type TabProps, useAfterFit } from "./stage";
import { Tables } from "./table-view";

/** The map or the fan chart, if the rows have a place or a time. */
function PredictionPlot({ model }: { model: Model }) {
  const { services, revision } = usePanel();
  const offers = useAfterFit("plotOffers", { model });
  const subject = useMemo(() => ({ model, revision }), [model, revision]);
  const offer = offers.answer?.output.find(({ id }) => id === "map" || id === "forecast");
  if (!offer) return null;
  return (
    <div class="plots">
      <Card key={offer.id} {...{ services, offer, subject }} isOffered={offers.current} />
    </div>
  );
}

export function Predictions({ fitted, visible }: TabProps) {
  const panel = usePanel();
  const { model, edit, action, report } = panel;
  const predict = useAfterFit("predict", visible && fitted.predict && { model: fitted });
  const answer = model.predict && !predict.problem ? predict.answer : undefined;
  const reveal = useReveal<HTMLElement>(answer?.output);
  if (model.instruments && !model.predict) return null;
  const file = predictedFile(model);
  const ask = (wanted: Model["predict"] | null) => {
    reveal.expect();
    edit({ predict: wanted });
  };
  const choose = async () => {
    const data = await action("pickFile", { title: "Rows to Predict", extensions: ["csv", "tsv", "txt", "dat"] });
    if (data) ask({ data });
    return undefined;
  };
  return (
    <section ref={reveal.ref} class="result">
      <Checkbox
        checked={model.predict === true}
        help="Add next quarter's row, or an unsampled place, to the file with its response empty. Predictions also appear in the sheet."
        onChange={(on) => ask(on || null)}
      >
        Predict the rows that lack only the response
      </Checkbox>
      <div class="builder">
        <Button onClick={() => report(choose())}>Predict a second file…</Button>
        {file !== undefined && <Chip label={file} onRemove={() => edit({ predict: null })} />}
      </div>
      <Status host={panel} asked={predict} task="Predicting" />
      {answer && (
        <Dated current={predict.current}>
          <PredictionPlot model={answer.input.model} />
          <Tables result={answer.output} ids={["predictions"]} />
        </Dated>
      )}
    </section>
  );
}
