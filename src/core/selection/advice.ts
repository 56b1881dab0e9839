// The one piece of work behind every recommendation: lay the rows out, choose among the error models, and guard the choice.
import { type Analysis, fitModel, type Fitted } from "../analysis/analysis";
import { withImpliedFamily } from "../analysis/implied-family";
import { correlationOf } from "../covariance/registry";
import { firstLagOfResponse } from "../diagnostics/lagged-response";
import { robustSerialTest, Series } from "../diagnostics/serial";
import { broughtByResponse } from "../formula/effect-sizes";
import { type Files, type Model, patched } from "../model/model";
import { once, remembered } from "../numeric/vectors";
import { AitkenError, unlessRefused } from "../problems";
import type { Progress } from "../progress";
import { unclusteredTypes } from "../standard-errors/default";
import type { Table } from "../table/table";
import { adopted } from "./adoption";
import { type Proposal, proposalsFor, together } from "./candidates";
import { type Choice, choose } from "./choice";
import { factorsOf } from "./factors-of";
import { workingDesignOf } from "./families";
import { type Guarded, guarded, isHardlyWider } from "./guarded";
import { type LaidOut, withProposedLayout } from "./proposed-layout";
import { sampleOf } from "./sample";
import { foremostColumns } from "./sandwiches";
import { dependenceOf, hasStructure, INDEPENDENT, isDependent, keyOf, type Structures } from "./structures";
import { isSound, Trials } from "./trials";

/** The chance of a false alarm that all the tests share. */
const ALARM = 0.05;
/** An unproved correlation is let go if it widens no interval by more than this, on at least this many degrees of freedom. */
const [HARMLESS, AMPLE_DF] = [1.05, 30];
/** Beside a lag of the response, a serial correlation is tried only if a robust test finds it at this level. */
const LEFT_BY_A_LAG = 0.01;

/** The error model that the likelihoods favour, before any sandwich has been asked. */
export interface Modelled {
  readonly asked: Model;
  readonly layout: LaidOut;
  readonly trials: Trials;
  /** Absent where the model has no likelihood to judge by. */
  readonly choice?: Choice;
  /** The parts of the chosen structure that the errors show beyond chance, and those kept as a precaution. */
  readonly proved: Structures;
  readonly unproved: Structures;
  /** The user's own formula with independent errors. */
  readonly ordinary: () => Analysis;
  /** The model with a candidate's structures, and the recognised layout if they need it. */
  modelWith(structures: Structures): Model;
  /** Its fit, which always has that layout. */
  analysisWith(structures: Structures): Analysis;
  analysisOf(model: Model, earlier?: Analysis): Analysis;
}

export interface Advice extends Modelled, Guarded {
  /** The user's own model is linear, and `asked` is that model with the family that its response calls for. */
  readonly isNewFamily?: boolean;
}

interface Question extends Pick<Modelled, "asked" | "layout"> {
  readonly table: Table;
  readonly files: Files;
  readonly isQuick: boolean;
  readonly progress: Progress;
}

/** A lag of the response and a serial correlation do the same work, and together neither can be estimated. */
function withoutIdleSerial(proposals: readonly Proposal[], trials: Trials): readonly Proposal[] {
  const independent = trials.run({ nests: [] });
  const hasLag = trials.design.model.time !== undefined && firstLagOfResponse(trials.design) !== undefined;
  const test = hasLag && unlessRefused(() => robustSerialTest(new Series(trials.fitOf(independent))));
  if (!test || test.p < LEFT_BY_A_LAG) return proposals;
  const refusal = new AitkenError(
    "bad-model",
    "The formula has a lag of the response, which leaves no autocorrelation.",
  );
  return proposals.map((proposal) =>
    proposal.correlation && correlationOf(proposal.correlation).isSerial
      ? { ...proposal, refusal, isImplied: false }
      : proposal,
  );
}

function modelled(trials: Trials, { table, asked, files, isQuick, progress, layout }: Question): Modelled {
  const modelWith = (structures: Structures) =>
    adopted(isDependent(structures) || layout.seasons ? layout.model : asked, structures);
  const analysisOf = (model: Model, earlier?: Fitted) => fitModel(table, model, files, progress, earlier);
  const laidOut = (structures: Structures, formula = layout.model.formula) => {
    const model = adopted({ ...layout.model, formula }, structures);
    if (isDependent(structures) || model.standardErrors || layout.recognised.group === undefined)
      return analysisOf(model, trials.fittedWith(structures, model));
    // A group that only the check has found does not cluster the user's own analysis.
    const [type] = unclusteredTypes(trials.fitOf(trials.run({ ...structures, nests: [] })));
    return analysisOf(patched(model, { standardErrors: { type } }));
  };
  const analyses = new Map<string, Analysis>();
  const analysisWith = (structures: Structures) => remembered(analyses, keyOf(structures), () => laidOut(structures));
  const ordinary = once(() => (layout.seasons ? laidOut(INDEPENDENT, asked.formula) : analysisWith(INDEPENDENT)));
  const common = { asked, layout, trials, ordinary, modelWith, analysisWith, analysisOf };

  for (const proposal of withoutIdleSerial(proposalsFor(layout.design, layout.model), trials))
    if (!isQuick || !proposal.isElaborate) trials.run(proposal);
  const choice = choose(trials, factorsOf(trials.design));
  if (!choice) return { ...common, proved: {}, unproved: {} };

  const { proposal } = choice.chosen;
  const partsWhere = (isProved: boolean): Structures => ({
    ...(choice.p.correlation < ALARM === isProved && dependenceOf(proposal)),
    ...(choice.p.variance < ALARM === isProved && { variance: proposal.variance }),
  });
  const cautious = { ...common, choice, proved: partsWhere(true), unproved: partsWhere(false) };
  if (!isDependent(cautious.unproved) || asked.correlation) return cautious;
  const wide = analysisWith(proposal);
  if (foremostColumns(wide.fit).some((j) => (wide.result.coefficients[j].df ?? Infinity) < AMPLE_DF)) return cautious;
  const plain = trials.run(together(proposal.variance, INDEPENDENT));
  if (!isSound(plain) || !isHardlyWider(wide, analysisWith(plain.proposal), HARMLESS)) return cautious;
  return { ...cautious, choice: { ...choice, chosen: plain }, unproved: { variance: cautious.unproved.variance } };
}

export const isChanged = ({ structures, sandwich, layout, isNewFamily = false }: Advice) =>
  isNewFamily || hasStructure(structures) || sandwich !== undefined || layout.seasons !== undefined;

export function advise(table: Table, given: Model, files: Files, isQuick: boolean, progress: Progress): Advice {
  const asked = withImpliedFamily(table, patched(given, broughtByResponse(given)));
  const layout = withProposedLayout(table, asked, progress);
  const design = workingDesignOf(layout.design, files, progress);
  const adviceFrom = (trials: Trials): Advice => {
    const best = modelled(trials, { table, asked, files, isQuick, progress, layout });
    return { ...best, ...guarded(best) };
  };
  const sample = sampleOf(design);
  // A row outside the sample may rule its choice out, as a repeated time does AR(1).
  const sampled = sample && unlessRefused(() => adviceFrom(new Trials(design, files, progress, sample)));
  return sampled ?? adviceFrom(new Trials(design, files, progress));
}
