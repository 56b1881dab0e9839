import { answers } from "../../src/core/plan/plan";
import { columnsIn } from "../../src/core/formula/terms";
import { usePanel } from "../panel";
import { NumberBox, Row, TextBox } from "../ui/fields";
import { Status } from "../ui/notice";
import { Dated, type TabProps, useAfterFit } from "./stage";
import { Tables } from "./table-view";

/** A comma between digits could be a decimal mark, so it parts two readings only with a space after it. */
const readingsIn = (text: string) =>
  text
    .split(/,?[\s;]+/)
    .filter(Boolean)
    .map(Number);

const faultIn = (text: string) =>
  readingsIn(text).every(Number.isFinite) ? undefined : "Type numbers with spaces between them, such as 15 20.5.";

/** Offered where the formula is a curve in one column of numbers. */
export function Calibration({ fitted, visible }: TabProps) {
  const panel = usePanel();
  const { model, edit, terms, summary, plan } = panel;
  const { calibrate } = model;
  const asked = useAfterFit("calibrate", visible && fitted.calibrate && { model: fitted });
  const columns = [...new Set(terms.terms.flatMap(columnsIn))];
  const isNumber = summary.columns.some(({ name, type }) => name === columns[0] && type === "number");
  const isCurve =
    columns.length === 1 && isNumber && !terms.absorbed?.length && !model.correlation && !model.knownVariance;
  if (!calibrate && !(isCurve && answers(plan, "calibration"))) return null;
  const column = isCurve ? columns[0] : (calibrate?.column ?? "");
  const commit = (text: string) =>
    edit({ calibrate: text === "" ? null : { ...calibrate, column, readings: readingsIn(text) } });
  return (
    <section class="result pickers">
      <Row label={`Find ${column} from`} help={`Calibration: the ${column} behind each new reading of the response.`}>
        <TextBox
          label="New readings"
          placeholder="new readings: 15 20.5"
          value={calibrate?.readings.join(" ") ?? ""}
          fault={faultIn}
          onCommit={commit}
        />
      </Row>
      {calibrate && (
        <Row label="Replicates" help="How many measurements each reading is the mean of.">
          <NumberBox
            label="Replicates"
            placeholder="1"
            value={calibrate.replicates}
            wholeWithin={[1, Infinity]}
            onCommit={(replicates) => edit({ calibrate: { ...calibrate, replicates } })}
          />
        </Row>
      )}
      <div class="whole">
        <Status host={panel} asked={asked} task="Calibrating" />
        {calibrate && asked.answer && !asked.problem && (
          <Dated current={asked.current}>
            <Tables result={asked.answer.output} place="calibration" />
          </Dated>
        )}
      </div>
    </section>
  );
}
