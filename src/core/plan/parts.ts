// Each choice that a model can make: its traits, its words, and how it is taken out.
import { hasRandomTerms, randomTermsIn } from "../formula/error-model";
import { groupingInWords, ownEffectsInWords, type RandomEffects, randomEffectsOf } from "../formula/random-terms";
import { NO_TERMS, readTerms, withoutGroupings, writeTerms } from "../formula/terms";
import { treatmentIn, withoutTreatment } from "../formula/treatment";
import { WEIGHTS } from "../model/choices";
import { type Description, isClustered } from "../model/description";
import { isOwnVariance } from "../formula/effect-sizes";
import { FITTED, type Model, type StructureSpec, varianceField, varianceFunctions } from "../model/model";
import { REML, type Trait } from "../model/procedure";
import { listed, rounded, uncapitalised } from "../phrases";
import type { Remedy } from "../problems";
import type { Resolved } from "./plan";

export interface Part {
  readonly field: keyof Model;
  readonly traits: readonly Trait[];
  /** In a message: "the AR(1) correlation". */
  readonly name: string;
  /** In a heading, for a part of the errors' covariance: "AR(1) (rho = 0.5)". */
  readonly short?: string;
  /** In a sentence on what the model supposes: "a variance for each visit". */
  readonly long?: readonly string[];
  /** Weights have none: what they hold is a fact about the data. */
  readonly removal?: Remedy;
}

const those = (traits: Partial<Record<Trait, unknown>>) =>
  (Object.keys(traits) as Trait[]).filter((trait) => traits[trait]);

const removing = (field: keyof Model, label: string): Remedy => ({ label, patch: { [field]: null } });

/** A label within a sentence: "Unstructured" loses its capital, and "AR(1)" and a person's name keep theirs. */
const inSentence = (label: string) =>
  /^(Toeplitz|Satterthwaite|Conley)|^\w+-[A-Z]|^[A-Z]{2}/.test(label) ? label : uncapitalised(label);

function withFixed(description: Description, spec: StructureSpec): string {
  const name = description.name?.(spec) ?? description.label;
  const values = Object.entries(spec.fixed ?? {}).map(([parameter, value]) => `${parameter} = ${rounded(value, 6)}`);
  return values.length > 0 ? `${name} (${values.join(", ")})` : name;
}

const clusteredBy = (columns: readonly string[]) =>
  columns.length > 1 ? { type: "cr1", cluster: columns } : { type: "cr2", cluster: columns[0] };

function clustersIn({ model, standardErrors: kind }: Resolved): string[] {
  return kind && isClustered(kind) ? [model.standardErrors?.cluster ?? model.group ?? []].flat().map(String) : [];
}

function groupings(resolved: Resolved): Part[] {
  const { model } = resolved;
  const { formula = "" } = model;
  const terms = (formula.includes("|") && readTerms(formula, [])) || NO_TERMS;
  const { absorbed = [] } = terms;
  const effects = randomEffectsOf(terms);
  // Rows that a random term tied stay tied, so clusters take its place.
  const isOutermost = ({ columns }: RandomEffects) =>
    !effects.some((other) => other.columns.length < columns.length && other.columns.every((c) => columns.includes(c)));
  const own = clustersIn(resolved);
  const outermost = [...new Set(effects.filter(isOutermost).map(({ columns }) => columns.join(":")))].slice(0, 2);
  const standardErrors = own.length > 0 ? model.standardErrors : clusteredBy(outermost);
  const parts: (Part | false)[] = [
    absorbed.length > 0 && {
      field: "formula",
      traits: ["absorbed effects"],
      name: `the ${listed(absorbed)} effects`,
      long: [`fixed effects of ${listed(absorbed)}`],
      removal: { label: "Remove the absorbed effects", patch: { formula: withoutGroupings(formula, "absorbed") } },
    },
    hasRandomTerms(model) && {
      field: "formula",
      traits: those({
        "random terms": true,
        procedure: resolved.procedure.onlyWith === "random terms",
        "random intercept of the group": effects.some(
          (each) => each.intercept && each.columns.join(":") === model.group,
        ),
      }),
      name: listed(terms.random ?? []) || "random terms",
      short: `random ${randomTermsIn(formula).join(" + ") || "terms"}`,
      long: effects.map((each) => `a random ${ownEffectsInWords(each)} for each ${groupingInWords(each.columns)}`),
      removal:
        effects.length === 0
          ? undefined
          : {
              label: `Cluster by ${listed(own.length > 0 ? own : outermost)} in place of the random terms`,
              patch: { formula: withoutGroupings(formula, "random"), standardErrors },
            },
    },
  ];
  return parts.filter((part) => part !== false);
}

function treatmentPart({ model: { formula } }: Resolved): Part[] {
  const name = treatmentIn(formula);
  const terms = name && readTerms(formula ?? "", []);
  if (!name || !terms) return [];
  const patch = { formula: writeTerms(withoutTreatment(terms, name)) };
  const removal = { label: `Use an ordinary regressor in place of ${name}`, patch };
  return [{ field: "formula", traits: ["treatment", "procedure"], name: `the term ${name}`, removal }];
}

/** The family has no removal: it is a fact about the response. */
function familyParts({ model, procedure, family, link }: Resolved): Part[] {
  const own: Part | undefined = family && {
    field: "family",
    traits: those({
      family: true,
      procedure: procedure.calledFor === "family" && !procedure.onlyWith,
      "family with that link": link?.value === model.link,
    }),
    name: `the ${family.value} family`,
  };
  const removal = removing("link", "Use the default link");
  const named: Part[] = model.link
    ? [{ field: "link", traits: ["link"], name: `the ${model.link} link`, removal }]
    : [];
  return own ? [own, ...named] : named;
}

function correlationPart({ model, correlation }: Resolved): Part[] {
  const spec = model.correlation;
  if (!spec || !correlation) return [];
  const words = correlation.inWords ?? `${inSentence(correlation.label).replace("(p, q)", "")} correlation`;
  const further = [spec.nugget && correlation.isFirstOrder && "with a nugget", spec.by && `by ${String(spec.by)}`];
  const long = [words, spec.nugget ? correlation.nuggetInWords : undefined];
  return [
    {
      field: "correlation",
      traits: those({
        correlation: true,
        "correlation with further parameters": spec.nugget || spec.by !== undefined,
        "first-order correlation": correlation.isFirstOrder,
        "unordered correlation": correlation.unordered,
        "correlation of whole groups": correlation.holdsRandomIntercept,
      }),
      name: ["the", words || "correlation", ...further].filter(Boolean).join(" "),
      short: withFixed(correlation, spec),
      long: long.flatMap((each) => each || []),
      removal: removing("correlation", "Remove the correlation"),
    },
  ];
}

function varianceParts({ model, variances }: Resolved): Part[] {
  const specs = varianceFunctions(model);
  return variances.map((description, place) => {
    const spec = specs[place];
    const columns = listed([spec.on ?? []].flat().map((on) => (on === FITTED ? "the fitted values" : String(on))));
    const { feasible, isByLevel } = description;
    const name = `the variance by ${columns}${specs.length > 1 ? ` (${spec.type})` : ""}`;
    return {
      field: "variance",
      traits: those({
        "variance function": !feasible,
        "feasible variance": feasible,
        "product of variances": specs.length > 1,
      }),
      name,
      short: withFixed(description, spec),
      long: [isByLevel ? `a variance for each ${columns || "level"}` : `a variance that changes with ${columns}`],
      removal: {
        label: specs.length > 1 ? `Remove ${name}` : "Remove the variance function",
        patch: { variance: varianceField(specs.toSpliced(place, 1)) ?? null },
      },
    };
  });
}

function knownParts({ model: { weights, knownVariance, scale } }: Resolved): Part[] {
  const isOwn = isOwnVariance({ knownVariance });
  const parts: (Part | false | undefined)[] = [
    weights && {
      field: "weights",
      traits: [WEIGHTS[weights.as].trait],
      name: `the ${WEIGHTS[weights.as].short} in ${weights.column}`,
      short: `${WEIGHTS[weights.as].short} from ${weights.column}`,
      long: [`${WEIGHTS[weights.as].trait} from ${weights.column}`],
    },
    knownVariance && {
      field: "knownVariance",
      traits: ["known variances"],
      name: `the known variances ${isOwn ? "of the effect size" : `in ${knownVariance.column}`}`,
      short: `sampling ${WEIGHTS[knownVariance.as].short} from ${isOwn ? "the effect size" : knownVariance.column} added`,
      long: ["a spread beyond the known variances"],
      removal: removing("knownVariance", "Remove the known variances"),
    },
    scale === "known" && {
      field: "scale",
      traits: ["known scale"],
      name: "the known scale",
      removal: removing("scale", "Estimate the scale"),
    },
    scale === "estimated" && {
      field: "scale",
      traits: ["estimated scale"],
      name: "an estimated scale",
      removal: removing("scale", "Use the default scale"),
    },
  ];
  return parts.flatMap((part) => part || []);
}

/** The procedure is part of whichever field calls for it. */
function methodPart({ procedure, method }: Resolved): Part {
  return {
    field: "method",
    traits: those({
      procedure: !procedure.calledFor,
      "foreign method": !procedure.methods.some(({ value }) => value === method.value),
      likelihood: method.isByLikelihood,
      "restricted likelihood": method.value === REML.value,
    }),
    name: method.label,
    removal: { label: "Use the default method", patch: { method: null, iterate: null } },
  };
}

function standardErrorsPart(resolved: Resolved): Part[] {
  const kind = resolved.standardErrors;
  if (!kind) return [];
  const name = `${inSentence(kind.label)} standard errors`;
  const clusters = clustersIn(resolved);
  return [
    {
      field: "standardErrors",
      traits: those({
        "model-based errors": !kind.isRobust,
        "errors of ordered rows": kind.needsOrder,
        "errors of single rows": kind.countsSteps ?? kind.needsSingleRows,
        "errors of a design": kind.isOfDesign,
        "errors of a treatment": kind.needsTreatment,
        "errors of a regression": !kind.needsTreatment,
        "errors of known variances": kind.needsKnownVariance,
        "errors of a likelihood": kind.needsLikelihood === "any",
        "errors of a restricted likelihood": kind.needsLikelihood === "restricted",
        "resampled errors": kind.isResampled,
        "corrected errors": kind.needsLikelihood,
      }),
      name,
      long: [clusters.length > 0 ? `${name} clustered by ${listed(clusters)}` : name],
      removal:
        kind.isResampled && clusters.length > 0
          ? { label: "Use CR2", patch: { standardErrors: clusteredBy(clusters) } }
          : removing("standardErrors", "Use the default standard errors"),
    },
  ];
}

/** The fields that are no more than there or not. */
const PLAIN_PARTS: readonly [field: keyof Model, trait: Trait, name: string][] = [
  ["instruments", "instruments", "the instruments"],
  ["logOf", "logged response", "the ratios"],
  ["group", "group", "the group"],
  ["time", "time", "the time"],
  ["spacing", "spacing", "the spacing"],
  ["means", "means", "the means"],
  ["compare", "comparison", "the comparison"],
  ["simulate", "simulation", "the simulation"],
  ["predict", "predictions", "the predictions"],
  ["calibrate", "calibration", "the calibration"],
];

function plainParts({ model, procedure }: Resolved): Part[] {
  return PLAIN_PARTS.filter(([field]) => [model[field] || []].flat().length > 0).map(([field, trait, name]) => ({
    field,
    traits: field === procedure.calledFor ? [trait, "procedure"] : [trait],
    name,
    removal: removing(field, `Remove ${name}`),
  }));
}

/** In the order in which they are told. */
export function partsOf(resolved: Resolved): Part[] {
  const makers = [
    familyParts,
    treatmentPart,
    groupings,
    correlationPart,
    varianceParts,
    knownParts,
    methodPart,
    standardErrorsPart,
    plainParts,
  ];
  return makers.flatMap((make) => make(resolved));
}
