// The one piece of work behind every recommendation: lay the rows out, try the candidates, choose, and fit the choice.
import { type Analysis, fitModel } from "../analysis/analysis";
import { foremostTerms } from "../comparison/foremost";
import { type Files, type Model, patched } from "../model/model";
import { once } from "../numeric/vectors";
import { AitkenError, attempt } from "../problems";
import type { Progress } from "../progress";
import type { Coefficient } from "../result";
import { unclusteredTypes } from "../standard-errors/default";
import type { Table } from "../table/table";
import { adopted } from "./adoption";
import { proposalsFor, together } from "./candidates";
import { type Choice, choose } from "./choice";
import { nestedUnits } from "./nested-units";
import { type LaidOut, withProposedLayout } from "./proposed-layout";
import { sampleOf } from "./sample";
import { dependenceOf, hasStructure, INDEPENDENT, isDependent, type Structures } from "./structures";
import { isSound, type SoundTrial, Trials } from "./trials";

/** The chance of a false alarm that all the tests share. */
const ALARM = 0.05;
/** An unproved correlation is let go if it widens no interval by more than this, on at least this many degrees of freedom. */
const [HARMLESS, AMPLE_DF] = [1.05, 30];

export interface Advice {
  readonly asked: Model;
  readonly layout: LaidOut;
  readonly trials: Trials;
  /** Absent where the model has no likelihood to judge by. */
  readonly choice?: Choice;
  /** The parts of the recommended structure that the errors show beyond chance, and those kept as a precaution. */
  readonly proved: Structures;
  readonly unproved: Structures;
  readonly recommended: Model;
  /** The fits of the recommended model, and of the same with independent errors. */
  readonly analysis: Analysis;
  readonly ordinary: () => Analysis;
  /** The model with a candidate's structures, and the recognised layout if they need it. */
  modelWith(structures: Structures): Model;
}

function foremostOf({ analysis: { design, result } }: Advice): Coefficient[] {
  const { terms } = foremostTerms(design);
  return result.coefficients.filter(({ term }) => terms.includes(term));
}

const isAmple = (advice: Advice) => foremostOf(advice).every(({ df }) => (df ?? Infinity) >= AMPLE_DF);

function isHardlyWider(cautious: Advice, plain: Advice): boolean {
  const [wide, narrow] = [cautious, plain].map((advice) =>
    foremostOf(advice).map(({ lower, upper }) => (upper ?? NaN) - (lower ?? NaN)),
  );
  return wide.every((width, j) => width <= HARMLESS * narrow[j]);
}

interface Question extends Pick<Advice, "asked" | "layout"> {
  readonly table: Table;
  readonly files: Files;
  readonly isQuick: boolean;
  readonly progress: Progress;
}

function adviceFrom(trials: Trials, { table, asked, files, isQuick, progress, layout }: Question): Advice {
  const { design } = layout;
  const modelWith = (structures: Structures) => adopted(isDependent(structures) ? layout.model : asked, structures);
  const analysisOf = (model: Model) => fitModel(table, model, files, progress);
  const ordinary = once(() => {
    const model = adopted(layout.model, INDEPENDENT);
    if (model.standardErrors || layout.recognised.group === undefined) return analysisOf(model);
    // A group that only the check has found does not cluster the user's own analysis.
    const [type] = unclusteredTypes(trials.fitOf(trials.run({ nests: [] })));
    return analysisOf(patched(model, { standardErrors: { type } }));
  });
  const common = { asked, layout, trials, ordinary, modelWith };

  for (const proposal of [...proposalsFor(design, layout.model), ...nestedUnits(design)])
    if (!isQuick || !proposal.isElaborate) trials.run(proposal);
  const choice = choose(trials);
  if (!choice) return { ...common, proved: {}, unproved: {}, recommended: asked, analysis: analysisOf(asked) };

  const adviceFor = (chosen: SoundTrial): Advice => {
    const partsWhere = (isProved: boolean): Structures => ({
      ...(choice.p.correlation < ALARM === isProved && dependenceOf(chosen.proposal)),
      ...(choice.p.variance < ALARM === isProved && { variance: chosen.proposal.variance }),
    });
    const recommended = modelWith(chosen.proposal);
    return {
      ...common,
      choice: { ...choice, chosen },
      proved: partsWhere(true),
      unproved: partsWhere(false),
      recommended,
      analysis: hasStructure(chosen.proposal) ? analysisOf(recommended) : ordinary(),
    };
  };
  const cautious = adviceFor(choice.chosen);
  if (!isDependent(cautious.unproved) || asked.correlation || !isAmple(cautious)) return cautious;
  const uncorrelated = trials.run(together(choice.chosen.proposal.variance, INDEPENDENT));
  const plain = isSound(uncorrelated) && adviceFor(uncorrelated);
  return plain && isHardlyWider(cautious, plain) ? plain : cautious;
}

export function advise(table: Table, asked: Model, files: Files, isQuick: boolean, progress: Progress): Advice {
  const layout = withProposedLayout(table, asked, progress);
  const question = { table, asked, files, isQuick, progress, layout };
  const sample = sampleOf(layout.design);
  const sampled = sample && attempt(() => adviceFrom(new Trials(layout.design, files, progress, sample), question));
  // A row outside the sample may rule its choice out, as a repeated time does AR(1).
  if (sampled && !(sampled instanceof AitkenError)) return sampled;
  return adviceFrom(new Trials(layout.design, files, progress), question);
}
