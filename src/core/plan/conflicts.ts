// What does not go with what. Validation, the pickers, the rules of editing and the remedies all read this one table.
import { hasRandomTerms } from "../formula/error-model";
import { switchingTo } from "../model/family";
import type { ErrorModel } from "../model/model";
import { ANSWERS, FEATURES, type Need, type Trait } from "../model/procedure";
import { capitalised, quoted } from "../phrases";
import type { Remedy } from "../problems";
import type { Part } from "./parts";
import { type Plan, planOfRival } from "./plan";

interface Conflict {
  readonly trait: Trait;
  readonly excludes?: readonly Trait[];
  readonly needs?: Need;
  readonly why?: string;
  /** Ways out besides taking a part away. */
  instead?(plan: Plan): Remedy[];
}

const asInverseVariances = ({ model: { weights } }: Plan): Remedy[] =>
  weights ? [{ label: "Use as inverse variances", patch: { weights: { ...weights, as: "inverse-variance" } } }] : [];

const USE_REML: Remedy = { label: "Use REML", patch: { method: null, iterate: null } };

const CONFLICTS: readonly Conflict[] = [
  {
    trait: "sampling weights",
    excludes: ["random terms", "correlation", "variance function", "feasible variance", "known variances"],
    why: "Sampling weights say how the rows were drawn, and give no model of their errors. For rows that were drawn together, use clustered standard errors.",
  },
  {
    trait: "sampling weights",
    excludes: ["known scale", "model-based errors", "comparison", "simulation"],
    why: "That needs a true model of the errors, and sampling weights give none.",
  },
  {
    trait: "frequencies",
    excludes: ["random terms", "correlation", "known variances", "errors of single rows"],
    why: "Frequency weights repeat rows, which has no meaning where each row has its own place among the errors. If each row is a mean of that many, use them as inverse variances.",
    instead: asInverseVariances,
  },
  {
    trait: "random intercept of the group",
    excludes: ["correlation of whole groups"],
    why: "Each lets the rows of a group share a part of their error, and the two cannot be told apart. Keep one of them.",
  },
  {
    trait: "known variances",
    excludes: ["known scale"],
    why: "Sigma is the spread that is added to known variances, so it must be estimated. For a model without it, give them as weights, with a known scale.",
  },
  {
    trait: "feasible variance",
    excludes: ["product of variances"],
    why: "A variance from the residuals cannot be multiplied by another function. Give it all the columns, or use power, exponential and by-group.",
  },
  {
    trait: "errors of ordered rows",
    excludes: ["random terms", "unordered correlation"],
    why: "They would depend on the order of the rows, and rows that are tied in this way have none. Use model-based or clustered ones.",
  },
  {
    trait: "errors of a design",
    excludes: ["random terms", "correlation"],
    why: "The survey's clusters allow for those ties already. Beside a model of them, use clustered standard errors.",
  },
  {
    trait: "errors of known variances",
    needs: { trait: "known variances", words: "each row's sampling variance (in knownVariance)" },
    why: "They are for a meta-analysis.",
  },
  {
    trait: "errors of a likelihood",
    needs: { trait: "likelihood", words: "a fit by REML or ML" },
    instead: () => [USE_REML],
  },
  {
    trait: "errors of a restricted likelihood",
    needs: { trait: "restricted likelihood", words: "a fit by REML" },
    instead: ({ catalogue, method }) => [
      USE_REML,
      ...catalogue.standardErrors
        .filter(({ needsLikelihood }) => needsLikelihood === "any" && method.isByLikelihood)
        .map(({ type, label }) => ({ label: `Use ${label}`, patch: { standardErrors: { type } } })),
    ],
  },
  { trait: "treatment", needs: { trait: "group", words: "a Group, whose levels are treated" } },
  { trait: "treatment", needs: { trait: "time", words: "a Time column" } },
  {
    trait: "treatment",
    needs: { trait: "absorbed effects", words: "absorbed effects, as a rule of the Group and the Time" },
  },
  { trait: "treatment", excludes: ["errors of a regression"], why: "Its standard errors are the jackknife's." },
  {
    trait: "errors of a treatment",
    needs: { trait: "treatment", words: "treated(x) in the formula" },
    why: "For a regression, CR3 is the jackknife.",
  },
  { trait: "spacing", needs: { trait: "time", words: "a Time column" } },
  { trait: "link", needs: { trait: "family with that link", words: "a family that has it" } },
];

function conflictsOfFamily({ family }: Plan): Conflict[] {
  if (!family?.refuses) return [];
  const { features: excludes, why, instead } = family.refuses;
  return [{ trait: "family", excludes, why, instead: () => [switchingTo(instead)] }];
}

function conflictOf({ procedure: { takes, answers, needs, limits } }: Plan): Conflict {
  const allowed: readonly Trait[] = [...takes, ...answers];
  const excludes = [...FEATURES, ...ANSWERS, "foreign method" as const].filter((trait) => !allowed.includes(trait));
  return { trait: "procedure", excludes, needs, why: limits };
}

/** A conflict as one model has it. */
export interface Clash {
  /** The same in any model that has it. */
  readonly key: string;
  /** Two that exclude each other, or one that lacks what it needs. */
  readonly parts: readonly Part[];
  /** What the one part lacks. */
  readonly lacks?: string;
  readonly message: string;
  readonly instead: readonly Remedy[];
}

function clashesOf(plan: Plan, { trait, excludes = [], needs, why, instead }: Conflict): Clash[] {
  const part = plan.parts.find(({ traits }) => traits.includes(trait));
  if (!part) return [];
  const clash = (other: Trait, parts: Part[], fault: string, lacks?: string): Clash => ({
    key: `${trait} × ${other}`,
    parts,
    lacks,
    message: why ? `${fault} ${why}` : fault,
    instead: instead?.(plan) ?? [],
  });
  const excluded = excludes.flatMap((other) => {
    const rival = plan.parts.find((each) => each !== part && each.traits.includes(other));
    return rival ? [clash(other, [part, rival], `${capitalised(part.name)} cannot go with ${rival.name}.`)] : [];
  });
  if (!needs || plan.has(needs.trait)) return excluded;
  return [
    clash(needs.trait, [part], `${capitalised(part.name)} cannot do without ${needs.words}.`, needs.words),
    ...excluded,
  ];
}

/** Why the model cannot have this rival, if it cannot. */
export function objectionTo(rival: ErrorModel, plan: Plan): string | undefined {
  const own = planOfRival(plan, rival);
  if (own.has("sampling weights"))
    return "A rival cannot have sampling weights: the comparison supposes that the rows were drawn from the fitted model. Give them to the model itself.";
  if (rival.random && !hasRandomTerms(plan.model)) return "The formula has no random terms to keep.";
  return clashesIn(own).at(0)?.message;
}

function clashesOfRivals(plan: Plan): Clash[] {
  return (plan.model.compare ?? []).flatMap((rival, place, all) => {
    const objection = objectionTo(rival, plan);
    const name = `the rival ${quoted(rival.name)}`;
    const removal = { label: `Remove ${name}`, patch: { compare: all.toSpliced(place, 1) } };
    const parts = [{ field: "compare", traits: [], name, removal } as const];
    const message = `In the comparison, ${quoted(rival.name)}: ${objection}`;
    return objection ? [{ key: name, parts, message, instead: [] }] : [];
  });
}

export function clashesIn(plan: Plan): Clash[] {
  const own = [...CONFLICTS, ...conflictsOfFamily(plan), conflictOf(plan)].flatMap((conflict) =>
    clashesOf(plan, conflict),
  );
  return [...own, ...clashesOfRivals(plan)];
}
