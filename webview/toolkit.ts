// The only module that imports the toolkit, which is archived upstream.
import {
  provideVSCodeDesignSystem,
  vsCodeButton,
  vsCodeCheckbox,
  type Checkbox as CheckboxElement,
} from "@vscode/webview-ui-toolkit";
import { h, type ComponentChildren } from "preact";

provideVSCodeDesignSystem().register(vsCodeButton(), vsCodeCheckbox());

interface ButtonProps {
  readonly appearance?: "primary" | "secondary";
  readonly disabled?: boolean;
  readonly children: ComponentChildren;
  onClick(button: HTMLElement): void;
}

export function Button({ appearance = "secondary", disabled = false, onClick, children }: ButtonProps) {
  const click = (event: Event) => disabled || onClick(event.currentTarget as HTMLElement);
  return h("vscode-button", { appearance, disabled, onClick: click }, children);
}

interface CheckboxProps {
  readonly checked: boolean;
  readonly help?: string;
  readonly children: ComponentChildren;
  onChange(checked: boolean): void;
}

export function Checkbox({ checked, help, onChange, children }: CheckboxProps) {
  // The toolkit also reports the changes that were made to it from here.
  const change = (event: Event) => (event.currentTarget as CheckboxElement).checked === checked || onChange(!checked);
  return h("vscode-checkbox", { checked, title: help, onChange: change }, children);
}
