// The answers to "How do the rows relate?", one entry each.
import { hasRandomTerms } from "../../formula/error-model";
import { isClustered } from "../../model/description";
import { effectSizeIn } from "../../formula/effect-sizes";
import { FILE_ORDER, hasFamily, isSampled, type Model, timeColumns, timeLabel } from "../../model/model";
import type { StudyKind, StudyLayout } from "../../model/study";
import { listed } from "../../phrases";
import { planOf } from "../../plan/plan";
import { absorbedColumns, randomEffectsOf } from "../../formula/random-terms";
import type { EditContext, TableFacts } from "../rule";
import { hasLags, isOfChanges, NO_TERMS, readTerms } from "../../formula/terms";
import * as start from "./starting-points";

/** The pickers that not every study has a use for. */
export type StudyPicker =
  "time" | "group" | "random" | "absorbed" | "weights" | "knownVariance" | "logOf" | "variance" | "correlation";

export interface Study {
  readonly label: string;
  readonly help: string;
  /** What must be known before it can start. */
  readonly needs: readonly (keyof StudyLayout)[];
  readonly shows: readonly StudyPicker[];
  /** What the columns suggest for it. */
  propose(table: TableFacts): StudyLayout;
  /** Absent where the study is only recognised in a model, and never offered. */
  start?(situation: start.Situation): start.StartingPoint;
  /** How its sentence begins. */
  opening(model: Model): string;
}

export const termsOf = ({ formula }: Model) => readTerms(formula, []) ?? NO_TERMS;

/** The column that names the subjects, firms or schools, wherever the model has it. */
export function unitOf(model: Model): string | undefined {
  const cluster = [model.standardErrors?.cluster ?? []].flat().map(String).at(0);
  return model.group ?? randomEffectsOf(termsOf(model)).at(0)?.columns.at(-1) ?? cluster;
}

const timeAndGroup = ({ proposed: { time, group } }: TableFacts) => ({ time, group });

function followed(model: Model, what: string): string {
  const over = model.time === undefined ? "" : ` by ${timeLabel(model)}`;
  return `Each ${unitOf(model) ?? "unit"} has ${what}${over}`;
}

export const STUDIES: Readonly<Record<StudyKind, Study>> = {
  independent: {
    label: "Independent",
    help: "Each row is another person, sample or run.",
    needs: [],
    shows: ["weights", "variance"],
    propose: () => ({}),
    // A group that stays for the formula's lags would be clustered by default.
    start: ({ model }) =>
      model.group === undefined ? {} : { standardErrors: { type: isSampled(model) ? "hc1" : "model" } },
    opening: () => "The rows are taken as independent",
  },
  series: {
    label: "A time series",
    help: "One thing, measured again and again: sales by month.",
    needs: ["time"],
    shows: ["time", "correlation"],
    propose: ({ proposed: { time } }) => ({ time }),
    start: start.series,
    opening: (model) =>
      `The rows are one series, ordered ${model.time && model.time !== FILE_ORDER ? `by ${timeLabel(model)}` : "as in the file"}`,
  },
  visits: {
    label: "Repeated visits",
    help: "Patients or animals, each measured at several times, as in a trial.",
    needs: ["group", "time"],
    shows: ["time", "group", "variance", "correlation"],
    propose: timeAndGroup,
    start: start.visits,
    opening: (model) => followed(model, "several visits"),
  },
  panel: {
    label: "A panel",
    help: "Firms, states or households, each followed over the same years.",
    needs: ["group", "time"],
    shows: ["time", "group", "absorbed"],
    propose: timeAndGroup,
    start: start.panel,
    opening: (model) => followed(model, "its own series"),
  },
  nested: {
    label: "Nested in groups",
    help: "Pupils in schools, plots in blocks, a split plot.",
    needs: ["group"],
    shows: ["random"],
    propose: ({ clues, proposed }) => ({ group: clues?.survey?.cluster ?? clues?.nesting.at(0) ?? proposed.group }),
    start: start.nested,
    opening: (model) => `Rows of the same ${unitOf(model) ?? "group"} are related`,
  },
  places: {
    label: "Places",
    help: "Sites on a map, where near ones are alike.",
    needs: ["coordinates"],
    shows: ["correlation"],
    propose: ({ proposed: { coordinates } }) => ({ coordinates }),
    start: start.places,
    opening: ({ coordinates }) => `The rows are places${coordinates ? ` at ${listed(coordinates)}` : ""}`,
  },
  species: {
    label: "Species",
    help: "Species, or individuals of them, related by a tree.",
    needs: ["label", "tree"],
    shows: ["correlation"],
    propose: ({ clues, proposed }) => ({ label: clues?.species ?? proposed.label }),
    start: start.species,
    opening: ({ correlation }) => `The species are related by ${String(correlation?.file ?? "a tree")}`,
  },
  studies: {
    label: "Studies",
    help: "A meta-analysis: effects with their variances, or each arm's events or means.",
    needs: ["knownVariance"],
    shows: ["logOf", "knownVariance"],
    propose: ({ clues, proposed }) => ({
      knownVariance: clues?.studies?.variance,
      label: clues?.studies?.name ?? proposed.label,
    }),
    start: start.studies,
    opening({ knownVariance, formula }) {
      const size = effectSizeIn(formula);
      if (size) return `The rows are studies, each with its ${size.label} from ${size.inputs.join(", ")}`;
      return `The rows are estimates whose ${knownVariance?.as === "sd" ? "standard errors" : "variances"} are in ${knownVariance?.column}`;
    },
  },
  matrix: {
    label: "By your own matrix",
    help: "A file gives the rows' covariance.",
    needs: [],
    shows: ["correlation"],
    propose: () => ({}),
    opening: ({ correlation }) => `The rows are related as in ${String(correlation?.file ?? "a matrix")}`,
  },
};

export const OFFERED_STUDIES = (Object.keys(STUDIES) as StudyKind[]).filter((kind) => STUDIES[kind].start);

/** Any model is of one kind. What it does about the rows' ties decides, and not which columns it happens to name. */
export function studyOf(model: Model, { catalogue, table }: EditContext): StudyKind {
  const { correlation, standardErrors } = planOf(model, catalogue);
  const { time, group } = model;
  const needs = [...(correlation?.needs ?? []), ...(standardErrors?.needs ?? [])];
  if (correlation?.needs.includes("label")) return "species";
  if (model.knownVariance ?? effectSizeIn(model.formula)) return "studies";
  if (model.correlation && correlation?.fields.some(({ kind }) => kind === "file")) return "matrix";
  if (needs.includes("coordinates")) return "places";
  const absorbed = termsOf(model).absorbed?.flatMap(absorbedColumns) ?? [];
  const unit = unitOf(model);
  const isAbsorbed = unit !== undefined && absorbed.includes(unit);
  if (standardErrors?.needs.includes("time") || (isAbsorbed && (time !== undefined || absorbed.length > 1)))
    return "panel";
  if (standardErrors?.isOfDesign) return "nested";
  const isSerial = [correlation, standardErrors].some((part) => part && [...part.needs, ...part.uses].includes("time"));
  const isModelled = correlation !== undefined || hasRandomTerms(model);
  if (!isSerial && !isModelled && !isClustered(standardErrors)) {
    // A series stays one when it is differenced, though its changes may well be independent.
    if (isOfChanges(termsOf(model))) return group === undefined ? "series" : "panel";
    // The default standard errors are clustered by a group.
    if (group === undefined || standardErrors) return "independent";
  }
  if (isSerial && group === undefined && !hasRandomTerms(model)) return needs.includes("group") ? "visits" : "series";
  // A time that only the formula's lags or baseline need says nothing of the errors.
  const hasLevelsOnly = hasRandomTerms(model) && randomEffectsOf(termsOf(model)).every(({ slopes }) => !slopes.length);
  if (!isSerial && (time === undefined || (hasLevelsOnly && hasLags(termsOf(model), catalogue)))) return "nested";
  if (!isModelled) return "panel";
  // AR(1) within groups serves both, so there the columns have the last word.
  const isOfVisits =
    hasRandomTerms(model) ||
    (hasFamily(model) && correlation?.isExchangeable) ||
    correlation?.needs.includes("time") ||
    [model.variance ?? []].flat().some(({ on }) => timeColumns(model).includes(String(on)));
  return isOfVisits || table?.clues?.suggested === "visits" ? "visits" : "panel";
}
