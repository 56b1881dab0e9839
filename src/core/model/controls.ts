// A message names a setting as the model file does. Each front end puts its own name for that setting in its place.
import { uncapitalised } from "../phrases";

interface Control {
  /** The label in the panel. */
  readonly label: string;
  readonly flag: string;
}

export const CONTROLS: Readonly<Record<string, Control>> = {
  "read.separator": { label: "Separator", flag: "separator" },
  "read.decimal": { label: "Decimal mark", flag: "decimal" },
  "read.encoding": { label: "Encoding", flag: "encoding" },
  "read.headerLine": { label: "Header line", flag: "header-line" },
  "read.missing": { label: "Also missing", flag: "missing" },
  "read.dateOrder": { label: "Dates", flag: "date-order" },
  "read.columns": { label: "Columns", flag: "column" },
  "read.unpivot": { label: "Shape", flag: "unpivot" },
  formula: { label: "Formula", flag: "formula" },
  filter: { label: "Filter", flag: "filter" },
  baselines: { label: "Baseline", flag: "baseline" },
  levels: { label: "Order", flag: "levels" },
  time: { label: "Time", flag: "time" },
  group: { label: "Group", flag: "group" },
  coordinates: { label: "Coordinates", flag: "coordinates" },
  label: { label: "Row names", flag: "label" },
  weights: { label: "Weights", flag: "weights" },
  knownVariance: { label: "Known variance", flag: "known-variance" },
  variance: { label: "Variance", flag: "variance" },
  correlation: { label: "Correlation", flag: "correlation" },
  standardErrors: { label: "Standard errors", flag: "se" },
  cluster: { label: "Cluster", flag: "cluster" },
  instruments: { label: "Instruments", flag: "instrument" },
  compare: { label: "Rivals", flag: "compare" },
};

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
    return Object.hasOwn(CONTROLS, field) ? name(CONTROLS[field], field) : mention;
  });
}

export function inPanelWords(message: string): string {
  return reworded(message.replace(FIELD_ASIDE, ""), ({ label }, field) =>
    field.startsWith("read.") ? `"${label}" under the file's name` : label,
  );
}

export function inFlagWords(message: string): string {
  const shorter = message.replace(FIELD_ASIDE, (aside, field) => (Object.hasOwn(CONTROLS, field) ? "" : aside));
  return reworded(shorter, ({ flag }) => `--${flag}`);
}
