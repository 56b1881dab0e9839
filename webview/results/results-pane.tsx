import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { type Model, predictedFile } from "../../src/core/model/model";
import { type Problem, withDoubts } from "../../src/core/problems";
import type { Result } from "../../src/core/result";
import { fitHeading } from "../../src/report/tables";
import { whatIsMissing } from "../../src/core/plan/missing";
import { lacksResponse } from "../../src/core/formula/terms";
import { EffectsTab } from "../effects/effects-tab";
import { usePanel } from "../panel";
import { WideOffer } from "../reading/shape";
import { Icon } from "../ui/icon";
import { ProblemNotice, Status } from "../ui/notice";
import { Tabs } from "../ui/tabs";
import { CoefficientsTab } from "./coefficients-tab";
import { ComparisonTab } from "./comparison-tab";
import { ModelsTab, useFinder } from "./models-tab";
import { isPinned, pin } from "./pins";
import { MendColumn } from "./mend-column";
import { CodeTab, CovarianceTab, DiagnosticsTab, PlotsTab } from "./simple-tabs";
import { Dated, type TabProps, useAfterFit } from "./stage";
import { Warnings } from "./warnings";

/** Parts that have no picker in view while there is no fit, and so need a way out of their own. */
const REMOVABLE: Readonly<Record<string, string>> = {
  compare: "Remove the rivals",
  simulate: "Stop simulating",
  predict: "Stop predicting",
  baselines: "Use the first levels as baselines",
};

function withWayOut(found: Problem | undefined, model: Model): Problem | undefined {
  // The host names a file that it cannot read, but not the field that wants it.
  const second = predictedFile(model)?.split("/").at(-1);
  const lacksSecond = second && found?.code === "bad-file" && found.message.includes(second);
  const problem = lacksSecond ? { ...found, field: "predict" } : found;
  if (!problem?.field || problem.remedies?.length || !Object.hasOwn(REMOVABLE, problem.field)) return problem;
  return { ...problem, remedies: [{ label: REMOVABLE[problem.field], patch: { [problem.field]: null } }] };
}

/** A long formula would crowd the rest of the heading out of view, and its box shows all of it. */
function shortened(formula: string): string {
  return formula.length > 64 ? `${formula.slice(0, 60)} …` : formula;
}

function FitStatus() {
  const panel = usePanel();
  const { catalogue, model, fit } = panel;
  const next = fit.problem && whatIsMissing(catalogue, model);
  if (next) return <ProblemNotice host={panel} severity="info" problem={next} />;
  return (
    <Status host={panel} asked={{ ...fit, problem: withWayOut(fit.problem, model) }} task="Fitting">
      {fit.problem && <MendColumn host={panel} model={model} revision={panel.revision} problem={fit.problem} />}
    </Status>
  );
}

/** The fit takes the encoding under which the model's words are in the file. The pickers and the sheet know only the file. */
function OtherEncoding() {
  const panel = usePanel();
  const { model, summary, fit } = panel;
  const encoding = fit.current ? fit.answer?.output.read.encoding : undefined;
  if (!encoding || model.read?.encoding || encoding === summary.report.encoding) return null;
  const name = encoding.toUpperCase();
  const message = `The fit reads the file as ${name}, under which it has the model's names.`;
  const remedies = [{ label: `Show the table as ${name} too`, patch: { read: { ...model.read, encoding } } }];
  return <ProblemNotice host={panel} severity="info" problem={{ code: "guessed-format", message, remedies }} />;
}

/** `children` say what is wrong with the files; the fit, which then fails alike, does not say it again. */
export function ResultsPane({ children }: { children?: ComponentChildren }) {
  const panel = usePanel();
  const { model, summary, fit } = panel;
  const answer = lacksResponse(model.formula) ? undefined : fit.answer;
  const notices = useRef<HTMLDivElement>(null);
  // Far down a tab, dimmed figures would be the only sign of a failure.
  useLayoutEffect(() => {
    if (fit.problem) notices.current?.scrollIntoView({ block: "nearest" });
  }, [fit.problem?.message]);
  return (
    <section class="results" aria-label="Results">
      <div ref={notices} class="notices">
        {children || <FitStatus />}
        <OtherEncoding />
        <WideOffer />
      </div>
      {answer && <Fitted result={answer.output} fitted={answer.input.model} />}
      {lacksResponse(model.formula) && (
        <div class="notices">
          {summary.warnings.concat(summary.columns.flatMap(({ strays }) => strays ?? []).slice(0, 3)).map((problem) => (
            <ProblemNotice host={panel} severity="warning" problem={problem} />
          ))}
          <p class="welcome">Choose a Response and tick a Regressor. The fit appears here, and follows every change.</p>
        </div>
      )}
    </section>
  );
}

function Fitted({ result, fitted }: { result: Result; fitted: Model }) {
  const panel = usePanel();
  const { view, fit, setView } = panel;
  const finder = useFinder();
  const look = useAfterFit("look", { model: fitted });
  const find = () => [setView({ tab: "Models" }), finder.find()];
  const tabs: Record<string, (props: TabProps) => ComponentChildren> = {
    Coefficients: (props) => <CoefficientsTab {...props} />,
    Effects: (props) => <EffectsTab {...props} />,
    Covariance: (props) => <CovarianceTab {...props} />,
    Comparison: (props) => <ComparisonTab {...props} onFind={find} />,
    Diagnostics: (props) => <DiagnosticsTab {...props} />,
    Plots: (props) => <PlotsTab {...props} />,
    Models: (props) => <ModelsTab {...props} finder={finder} />,
    Code: (props) => <CodeTab {...props} />,
  };
  const names = Object.keys(tabs);
  const chosen = names.find((name) => name === view.tab) ?? names[0];
  // A tab is drawn when first shown, and from then on keeps its drafts and its answers.
  const visited = useRef(new Set<string>()).current.add(chosen);
  const pinned = isPinned(panel);
  return (
    <>
      <div class="heading">
        <p role="status">
          {!fit.current && <span class={fit.problem ? "badge" : "badge late"}>Stale: the last good fit</span>}{" "}
          {fitHeading({ ...result, formula: shortened(result.formula) })}
        </p>
        <button
          class="flat"
          disabled={!fit.current}
          title="Pinned fits stand side by side in the Models tab."
          onClick={() => (pinned ? setView({ tab: "Models" }) : pin(panel))}
        >
          <Icon name="pin" />
          {pinned ? "Pinned" : "Pin"}
        </button>
      </div>
      {!fit.problem && (
        <Dated current={fit.current}>
          <Warnings problems={withDoubts((look.current && look.answer?.output) || [], result.warnings)} />
        </Dated>
      )}
      <Tabs label="Results" names={names} chosen={chosen} onChoose={(tab) => setView({ tab })}>
        {(name) => visited.has(name) && tabs[name]({ result, fitted, visible: name === chosen })}
      </Tabs>
    </>
  );
}
