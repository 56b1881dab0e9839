import type { ComponentChildren } from "preact";
import { whole } from "../../src/core/phrases";
import type { Problem } from "../../src/core/problems";
import type { Step } from "../../src/core/progress";
import type { Host } from "../panel";
import { Button } from "../toolkit";
import type { Asked } from "../use-query";
import { Icon } from "./icon";

type Severity = "error" | "warning" | "info";

export function Notice(props: { severity: Severity; children: ComponentChildren; actions?: ComponentChildren }) {
  return (
    <div class={`notice ${props.severity}`} role={props.severity === "error" ? "alert" : "note"}>
      <Icon name={props.severity} />
      <div>
        <p>{props.children}</p>
        {props.actions && <div class="actions">{props.actions}</div>}
      </div>
    </div>
  );
}

export function LineLinks({ host, lines }: { host: Host; lines: readonly number[] }) {
  return [...new Set(lines)].slice(0, 3).map((line) => (
    <button class="link" title="Show this line in the editor" onClick={() => host.action("revealLine", { line })}>
      line {line}
    </button>
  ));
}

/** A warning or an error, with its ways out as buttons and its lines as links. */
export function ProblemNotice(props: {
  host: Host;
  severity: Severity;
  problem: Problem;
  children?: ComponentChildren;
}) {
  const { host, severity, problem, children } = props;
  const { remedies = [], lines = [] } = problem;
  const actions = (
    <>
      {remedies.map(({ label, patch }) => (
        <Button onClick={() => host.edit(patch)}>{label}</Button>
      ))}
      {children}
      <LineLinks host={host} lines={lines} />
    </>
  );
  return (
    <Notice severity={severity} actions={actions}>
      {problem.message}
    </Notice>
  );
}

/** Failures that say nothing against the model, so that asking again may help. */
const PASSING = ["cancelled", "worker-died", "internal"];

interface StatusProps {
  readonly host: Host;
  readonly asked: Asked<unknown, unknown>;
  /** What is being done, until the worker says. */
  readonly task: string;
  onCancel?(): void;
}

/** A query's progress with Cancel, or its failure. Quick work ends before the progress shows. */
export function Status({ host, asked, task, onCancel = asked.cancel }: StatusProps) {
  const { problem, step } = asked;
  if (problem)
    return (
      <ProblemNotice host={host} severity={problem.code === "cancelled" ? "info" : "error"} problem={problem}>
        {PASSING.includes(problem.code) && <Button onClick={asked.retry}>Try again</Button>}
      </ProblemNotice>
    );
  return asked.busy ? <Working task={task} step={step} onCancel={onCancel} /> : null;
}

export function Working({ task, step, onCancel }: { task: string; step?: Step; onCancel(): void }) {
  const share = step?.total ? step.done / step.total : undefined;
  return (
    <div class="working">
      <span>
        {step?.task ?? task}… {share !== undefined && `${whole(100 * share)}%`}
      </span>
      <span class="bar" role="progressbar" aria-label={task} aria-valuenow={share && Math.round(100 * share)}>
        <span class={share === undefined ? "endless" : undefined} style={{ width: `${100 * (share ?? 0.2)}%` }} />
      </span>
      <Button onClick={onCancel}>Cancel</Button>
    </div>
  );
}
