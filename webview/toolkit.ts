// The only module that imports the toolkit, which is archived upstream.
import {
  provideVSCodeDesignSystem,
  vsCodeButton,
  vsCodeCheckbox,
  type Button as ButtonElement,
  type Checkbox as CheckboxElement,
} from "@vscode/webview-ui-toolkit";
import { h, type ComponentChildren } from "preact";

provideVSCodeDesignSystem().register(vsCodeButton(), vsCodeCheckbox());

declare global {
  interface HTMLElementTagNameMap {
    "vscode-button": ButtonElement;
    "vscode-checkbox": CheckboxElement;
  }
}

/** `icon` is flat, for toolbars. */
export type Appearance = "primary" | "secondary" | "icon";

interface ButtonProps {
  readonly appearance?: Appearance;
  readonly help?: string;
  readonly disabled?: boolean;
  readonly children: ComponentChildren;
  onClick(button: HTMLElement): void;
}

export function Button({ appearance = "secondary", help, disabled = false, onClick, children }: ButtonProps) {
  const click = (event: Event) => disabled || onClick(event.currentTarget as HTMLElement);
  return h("vscode-button", { appearance, title: help, disabled, onClick: click }, children);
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
