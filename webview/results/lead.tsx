// What leads a result that has more to it than its coefficients: the answer, and for treated(x) its event study.
import { useMemo } from "preact/hooks";
import { usePanel } from "../panel";
import { Card } from "../plots/card";
import type { TabProps } from "./stage";
import { Tables } from "./table-view";

const EVENT_STUDY = { id: "event-study", title: "Event study", costly: false };

export function Lead({ result, fitted }: TabProps) {
  const { services, revision, fit, model } = usePanel();
  const subject = useMemo(() => ({ model: fitted, revision }), [result]);
  return (
    <>
      <Tables result={result} place="lead" />
      {result.adoption && (
        <div class="plots">
          <Card {...{ services, subject }} offer={EVENT_STUDY} isOffered={fit.current} captions={model.captions} />
        </div>
      )}
    </>
  );
}
