import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { inPanelWords } from "../../src/core/model/controls";
import { whole } from "../../src/core/phrases";
import type { Problem } from "../../src/core/problems";
import type { Step } from "../../src/core/progress";
import type { Host } from "../panel";
import { Button } from "../toolkit";
import type { Asked } from "../use-query";
import { Icon } from "./icon";

type Severity = "error" | "warning" | "info" | "note";

/** A note shows its first line, and in a narrow window a warning its first three. A button unfolds the rest. */
export function Notice(props: { severity: Severity; children: ComponentChildren; actions?: ComponentChildren }) {
  const { severity } = props;
  const text = useRef<HTMLParagraphElement>(null);
  const [isOpen, setOpen] = useState(false);
  const [isCut, setCut] = useState(false);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ target }]) => setCut(target.scrollHeight > target.clientHeight + 1));
    if (text.current) observer.observe(text.current);
    return () => observer.disconnect();
  }, [props.children]);
  return (
    <div class={`notice ${severity} ${isOpen ? "open" : ""}`} role={severity === "error" ? "alert" : "note"}>
      <Icon name={severity === "note" ? "info" : severity} />
      <div>
        <p ref={text}>{props.children}</p>
        {props.actions && (severity !== "note" || isOpen) && <div class="actions">{props.actions}</div>}
      </div>
      {(isCut || isOpen || (severity === "note" && props.actions)) && (
        <button
          class="icon-button"
          aria-label={`All of this ${severity}`}
          title={isOpen ? "Show less" : "Show all of it"}
          aria-expanded={isOpen}
          onClick={() => setOpen(!isOpen)}
        >
          <Icon name="chevron" />
        </button>
      )}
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
  const actions = (remedies.length + lines.length > 0 || children) && (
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
      {inPanelWords(problem.message)}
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
  /** More ways out of a failure. */
  readonly children?: ComponentChildren;
}

/** A query's progress with Cancel, or its failure. Quick work ends before the progress shows. */
export function Status({ host, asked, task, children, onCancel = asked.cancel }: StatusProps) {
  const { problem, step } = asked;
  if (problem)
    return (
      <ProblemNotice host={host} severity={problem.code === "cancelled" ? "info" : "error"} problem={problem}>
        {PASSING.includes(problem.code) && <Button onClick={asked.retry}>Try again</Button>}
        {children}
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
