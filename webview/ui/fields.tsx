import type { ComponentChildren } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { IconButton } from "./icon";
import { Picker, type PickerProps } from "./picker";

interface RowProps {
  readonly label: string;
  readonly help?: string;
  /** In the model's side pane, the label stands above. */
  readonly broad?: boolean;
  readonly children: ComponentChildren;
}

/** A label, and beside it controls that name themselves to a screen reader. */
export function Row({ label, help, broad, children }: RowProps) {
  return (
    <div class={broad ? "row broad" : "row"}>
      <span class="label" title={help} aria-hidden="true">
        {label}
      </span>
      <div class="controls">{children}</div>
    </div>
  );
}

export function PickerRow({
  help,
  shortLabel,
  children,
  ...picker
}: PickerProps & { help?: string; shortLabel?: string; children?: ComponentChildren }) {
  return (
    <Row label={shortLabel ?? picker.label} help={help}>
      <Picker {...picker} />
      {children}
    </Row>
  );
}

/** The text being typed, which starts afresh whenever the value changes elsewhere. */
export function useDraft(value: string) {
  const [draft, setDraft] = useState(value);
  useLayoutEffect(() => setDraft(value), [value]);
  return [draft, setDraft] as const;
}

interface TextBoxProps {
  readonly label: string;
  readonly value: string;
  readonly placeholder?: string;
  /** Why this text will not do, if it will not. */
  fault?(text: string): string | undefined;
  onCommit(text: string): void;
}

/** Commits on Enter or on leaving; Escape puts the value back. */
export function TextBox({ label, value, placeholder, fault, onCommit }: TextBoxProps) {
  const [draft, setDraft] = useDraft(value);
  const [refusal, setRefusal] = useState<{ text: string; reason?: string }>();
  const reason = refusal?.text === draft ? refusal.reason : undefined;
  const commit = (text: string) => {
    const reason = fault?.(text.trim());
    setRefusal({ text, reason });
    if (reason === undefined && text !== value) onCommit(text.trim());
  };
  return (
    <span class="text-box">
      <input
        aria-label={label}
        aria-invalid={reason !== undefined}
        placeholder={placeholder}
        spellcheck={false}
        data-applied={draft === value || undefined}
        value={draft}
        onInput={(event) => setDraft(event.currentTarget.value)}
        onChange={(event) => commit(event.currentTarget.value)}
        onKeyDown={(event) => event.key === "Escape" && setDraft(value)}
      />
      {reason && (
        <span class="refusal" role="alert">
          {reason}
        </span>
      )}
    </span>
  );
}

interface NumberBoxProps {
  readonly label: string;
  readonly value: number | undefined;
  /** What an empty box means. Without it the box may not be empty. */
  readonly placeholder?: string;
  /** Only whole numbers in this range will do. */
  readonly wholeWithin?: readonly [number, number];
  onCommit(value: number | undefined): void;
}

export function NumberBox({ value, wholeWithin, onCommit, ...box }: NumberBoxProps) {
  const fault = (text: string) => {
    if (text === "" && box.placeholder) return undefined;
    const number = text === "" ? NaN : Number(text);
    if (!wholeWithin) return Number.isFinite(number) ? undefined : "Type a number, such as 0.5.";
    const [least, most] = wholeWithin;
    const fits = Number.isInteger(number) && number >= least && number <= most;
    return fits ? undefined : `Type a whole number from ${least}${most < Infinity ? ` to ${most}` : " up"}.`;
  };
  const commit = (text: string) => onCommit(text === "" ? undefined : Number(text));
  return <TextBox {...box} value={String(value ?? "")} fault={fault} onCommit={commit} />;
}

export function Chip({ label, fault, onRemove }: { label: string; fault?: string; onRemove(): void }) {
  return (
    <span class={fault ? "chip faulty" : "chip"}>
      <span>
        {label}
        {fault && <i> ({fault})</i>}
      </span>
      <IconButton icon="close" label={`Remove ${label}`} onClick={onRemove} />
    </span>
  );
}

interface ListRowProps extends Pick<PickerProps, "label" | "options" | "invalid"> {
  readonly help?: string;
  readonly values: readonly string[];
  onChange(values: string[]): void;
}

/** Several choices, in the order in which they were picked. */
export function ListRow({ label, help, options, invalid, values, onChange }: ListRowProps) {
  const others = options.filter((option) => !values.includes(option.value));
  return (
    <Row label={label} help={help}>
      <div class="chips">
        {values.map((value) => (
          <Chip key={value} label={value} onRemove={() => onChange(values.filter((other) => other !== value))} />
        ))}
        <Picker
          {...{ label, invalid }}
          options={others}
          placeholder="Add…"
          onPick={(value) => onChange([...values, value])}
        />
      </div>
    </Row>
  );
}
