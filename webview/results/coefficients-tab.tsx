import type { ErrorParameter, Result } from "../../src/core/result";
import { usePanel } from "../panel";
import { Checkbox } from "../toolkit";
import { ListRow } from "../ui/fields";
import { Status } from "../ui/notice";
import { asOption } from "../ui/picker";
import { Calibration } from "./calibration";
import { Hypotheses } from "./hypotheses";
import { Lead } from "./lead";
import { MapOffer, Predictions, usePredicting } from "./predictions";
import { Dated, useAfterFit, type TabProps } from "./stage";
import { Tables } from "./table-view";

export function CoefficientsTab(props: TabProps) {
  const { fit } = usePanel();
  const { result } = props;
  // Where a term has several coefficients, its test is the answer and no mere repetition of theirs.
  const areTermsFirst = result.anova.some(({ df1 }) => df1 > 1);
  const terms = (
    <>
      <Tables result={result} place="terms" />
      <AnovaType {...props} />
    </>
  );
  const predicting = usePredicting(props);
  return (
    <>
      <MapOffer {...predicting} />
      <Dated current={fit.current}>
        <Lead {...props} />
        <Tables result={result} place="estimates" />
        {areTermsFirst && terms}
        <div class="abreast">
          <ErrorParameters {...props} />
          <Tables result={result} place="fit" />
        </div>
        <Tables result={result} place="spreads" />
        {!areTermsFirst && terms}
      </Dated>
      <Hypotheses result={result} />
      <Predictions {...predicting} />
      <Calibration {...props} />
    </>
  );
}

/** The two types differ only beside an interaction. */
function AnovaType({ result }: TabProps) {
  const { model, edit } = usePanel();
  if (model.anovaType !== 3 && !result.anova.some(({ hypothesis }) => hypothesis.includes(":"))) return null;
  return (
    <Checkbox
      checked={model.anovaType === 3}
      help="As SAS and SPSS do: each term after all the others, with every cell counting equally. Type 2 has more power where the interactions are small."
      onChange={(on) => edit({ anovaType: on ? 3 : null })}
    >
      Type 3 tests of terms
    </Checkbox>
  );
}

/** With more than this, some can be chosen for intervals. */
const FEW_PARAMETERS = 6;

function withFound(result: Result, found: readonly ErrorParameter[] = []): Result {
  const byName = new Map(found.map((parameter) => [parameter.name, parameter]));
  return { ...result, errorParameters: result.errorParameters.map((own) => byName.get(own.name) ?? own) };
}

function ErrorParameters({ result, fitted, visible }: TabProps) {
  const panel = usePanel();
  const { model, edit } = panel;
  const profile = useAfterFit("profile", visible && fitted.intervals && { model: fitted });
  const profiled = profile.current ? profile.answer?.output : undefined;
  if (result.errorParameters.length === 0) return <Tables result={result} place="errors" />;
  const estimated = result.errorParameters.filter(({ fixed }) => !fixed);
  const chosen = typeof model.intervals === "object" ? model.intervals : [];
  return (
    <div>
      <Tables result={profiled ?? withFound(result, profile.step?.intervals)} place="errors" />
      <Checkbox
        checked={Boolean(model.intervals)}
        help="From the profile likelihood. They take several more fits."
        onChange={(on) => edit({ intervals: on || null })}
      >
        Intervals for the error parameters
      </Checkbox>
      {(estimated.length > FEW_PARAMETERS || chosen.length > 0) && (
        <ListRow
          label="Only for"
          help="Intervals for a few of the parameters come sooner."
          options={estimated.map(({ name }) => asOption(name))}
          values={chosen}
          onChange={(names) => edit({ intervals: names.length > 0 ? names : null })}
        />
      )}
      <Status host={panel} asked={profile} task="Profiling the likelihood" onCancel={() => edit({ intervals: null })} />
    </div>
  );
}
