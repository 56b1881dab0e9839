import { LIMITS } from "../../src/core/limits";
import { patched } from "../../src/core/model/model";
import { answers, planOf } from "../../src/core/plan/plan";
import { settled, toFirmer } from "../../src/core/plan/settle";
import { usePanel } from "../panel";
import { Button } from "../toolkit";
import { NumberBox } from "../ui/fields";
import { Notice, Status } from "../ui/notice";
import { structurePatch } from "./adoption";
import { Rivals } from "./rivals";
import { rivalsOf } from "./shown";
import { Dated, useAfterFit, type TabProps } from "./stage";
import { Tables } from "./table-view";

const FIRST_SIMULATION = { draws: 1000, seed: 1 };

export function ComparisonTab(props: TabProps & { onFind(): void }) {
  const panel = usePanel();
  const { fitted, visible } = props;
  const plan = planOf(fitted, panel.catalogue);
  const compare = rivalsOf(plan);
  const applies = compare.length > 0;
  // The exact figures come first, and stand while the simulation runs.
  const exact = useAfterFit("compare", visible && applies && { model: patched(fitted, { compare, simulate: null }) });
  const simulation = useAfterFit(
    "compare",
    exact.current && fitted.simulate && { model: patched(fitted, { compare }) },
  );
  const compared = applies ? (simulation.current ? simulation : exact).answer?.output : undefined;
  const obstacle = settled(plan, { compare: [{ name: "OLS" }] }, toFirmer).left;
  if (obstacle) return <Notice severity="info">{obstacle.message}</Notice>;
  return (
    <>
      {plan.isOrdinary && <Unchecked {...props} />}
      <Status host={panel} asked={exact} task="Comparing" />
      {compared && (
        <Dated current={exact.current}>
          {compared.verdict && !plan.isOrdinary && <p class="verdict">{compared.verdict}</p>}
          <Tables result={compared} place="comparison" />
        </Dated>
      )}
      <Rivals />
      {compared && (
        <>
          {answers(plan, "simulation") && <Simulate />}
          <Status host={panel} asked={simulation} task="Simulating" onCancel={() => panel.edit({ simulate: null })} />
          <Dated current={exact.current}>
            <Tables result={compared} place="rivals" />
          </Dated>
        </>
      )}
    </>
  );
}

/** OLS never certifies itself: the tab says so, and offers an error model. */
function Unchecked({ fitted, visible, onFind }: TabProps & { onFind(): void }) {
  const panel = usePanel();
  const check = useAfterFit("quickCheck", visible && { model: fitted });
  const { found, precaution, summary, recommended } = (check.current && check.answer?.output) || {};
  const advised = found ?? precaution;
  const sentences = summary && [summary.finding, summary.consequence, summary.advice, summary.layout];
  return (
    <>
      <p class="verdict">
        No error model has been checked. This fit takes the errors to be independent
        {panel.plan.family ? "" : " and of equal variance"}, and cannot itself show whether they are.
      </p>
      <Status host={panel} asked={check} task="Looking for a structure in the errors" />
      {sentences && <p>A quick look: {sentences.filter(Boolean).join(" ")}</p>}
      <div class="actions">
        {advised && recommended && (
          <Button appearance="primary" onClick={() => panel.edit(structurePatch(recommended, fitted))}>
            Use {advised.name}
          </Button>
        )}
        <Button appearance={advised ? "secondary" : "primary"} onClick={onFind}>
          Find the error model
        </Button>
      </div>
    </>
  );
}

function Simulate() {
  const { model, plan, edit } = usePanel();
  const { simulate } = model;
  return (
    <section class="result">
      <h3>Check by simulation</h3>
      {simulate ? (
        <div class="builder">
          Draws
          <NumberBox
            label="Draws"
            value={simulate.draws}
            wholeWithin={[2, LIMITS.draws]}
            onCommit={(draws = simulate.draws) => edit({ simulate: { ...simulate, draws } })}
          />
          Seed
          <NumberBox
            label="Seed"
            placeholder="default"
            value={simulate.seed}
            wholeWithin={[0, 2 ** 31 - 1]}
            onCommit={(seed) => edit({ simulate: { ...simulate, seed } })}
          />
          <Button onClick={() => edit({ simulate: null })}>Stop simulating</Button>
        </div>
      ) : (
        <div class="builder">
          <Button onClick={() => edit({ simulate: FIRST_SIMULATION, compare: rivalsOf(plan) })}>Simulate</Button>
          <span class="hint">
            Estimates everything anew in each draw from the fitted model, which the formulas do not.
          </span>
        </div>
      )}
    </section>
  );
}
