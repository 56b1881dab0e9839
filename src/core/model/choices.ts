import type { Choice } from "./description";
import type { WeightKind } from "./model";
import type { Feature } from "./procedure";

interface Weighting extends Omit<Choice, "value"> {
  /** In a heading. */
  readonly short: string;
  readonly trait: Feature;
  /** For the methods paragraph. */
  sentence(column: string): string;
}

export const WEIGHTS: Record<WeightKind, Weighting> = {
  "inverse-variance": {
    label: "Inverse variances",
    help: "Larger means more precise. Also the number of replicates behind each mean.",
    short: "weights",
    trait: "weights",
    sentence: (column) => `Observations were weighted by ${column}, taken as inversely proportional to their variance.`,
  },
  variance: {
    label: "Variances",
    help: "Each row's error variance, up to a common factor.",
    short: "variances",
    trait: "weights",
    sentence: (column) => `Observations were weighted by the inverse of their variance, ${column}.`,
  },
  sd: {
    label: "Standard deviations",
    help: "Each row's standard deviation or standard error, up to a common factor.",
    short: "SDs",
    trait: "weights",
    sentence: (column) => `Observations were weighted by the inverse square of their standard deviation, ${column}.`,
  },
  frequency: {
    label: "Frequencies",
    help: "Each row stands for that many identical rows.",
    short: "frequencies",
    trait: "frequencies",
    sentence: (column) => `Each row stood for as many observations as ${column} gives.`,
  },
  probability: {
    label: "Sampling weights",
    help: "One over each row's chance of being in the survey. Standard errors are then robust.",
    short: "sampling weights",
    trait: "sampling weights",
    sentence: (column) => `Observations were weighted by their sampling weights, ${column}.`,
  },
};

export const WEIGHT_CHOICES = Object.entries(WEIGHTS).map(([value, { label, help }]) => ({ value, label, help }));

/** What a picker calls naming no standard errors. */
export const DEFAULT_STANDARD_ERRORS = {
  label: "Default",
  help: "Those that suit the model: corrected for estimated error parameters, or clustered by a Group that it leaves out.",
};

/** Those that a picker offers, the commonest first, each with the script that it is for. */
export const ENCODINGS = {
  "utf-8": "",
  "utf-16le": "",
  "utf-16be": "",
  "windows-1252": "Western",
  macintosh: "Western",
  "windows-1250": "Central European",
  "iso-8859-2": "Central European",
  "windows-1251": "Cyrillic",
  "koi8-r": "Cyrillic",
  ibm866: "Cyrillic",
  "windows-1253": "Greek",
  "windows-1254": "Turkish",
  "windows-1255": "Hebrew",
  "windows-1256": "Arabic",
  "windows-1257": "Baltic",
  "windows-874": "Thai",
  gb18030: "Simplified Chinese",
  big5: "Traditional Chinese",
  shift_jis: "Japanese",
  "euc-jp": "Japanese",
  "euc-kr": "Korean",
};
