// A message names a setting as the model file does. Each front end puts its own name for that setting in its place.
import { uncapitalised } from "../phrases";
import { fieldAt } from "./fields";

interface Control {
  /** In the panel. */
  readonly label: string;
  readonly flag: string;
}

const CLUSTER: Control = { label: "Cluster", flag: "cluster" };

function controlOf(path: string): Control | undefined {
  const { label, flags = {} } = fieldAt(path) ?? {};
  return path === CLUSTER.flag ? CLUSTER : label ? { label, flag: Object.keys(flags)[0] } : undefined;
}

/**
 * The three ways in which a message names a setting: `read.decimal`, "(in standardErrors)" and "a Group". Text in
 * quotes is the user's own; it is matched first, and so left as it is.
 */
const MENTION =
  /"[^"]*"|\bread\.\w+|(?<=\(in )\w+(?=\))|(?<=\b(?:a|as|the|that|no|or) )(?:Time|Group|Coordinates|Label|Cluster)\b/g;

/** After a control's name, its field is given for those who write a model by hand. */
const FIELD_ASIDE = / \("(\w+)"\)(?=\.)/g;

export function fieldsMentioned(message: string): string[] {
  return (message.match(MENTION) ?? []).map(uncapitalised);
}

function reworded(message: string, name: (control: Control, field: string) => string): string {
  return message.replace(MENTION, (mention) => {
    const field = uncapitalised(mention);
    const control = controlOf(field);
    return control ? name(control, field) : mention;
  });
}

export function inPanelWords(message: string): string {
  return reworded(message.replace(FIELD_ASIDE, ""), ({ label }, field) =>
    field.startsWith("read.") ? `"${label}" under the file's name` : label,
  );
}

export function inFlagWords(message: string): string {
  const shorter = message.replace(FIELD_ASIDE, (aside, field) => (controlOf(field) ? "" : aside));
  return reworded(shorter, ({ flag }) => `--${flag}`);
}
