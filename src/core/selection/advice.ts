// The one piece of work behind every recommendation: lay the rows out, try the candidates, choose, and fit the choice.
import { type Analysis, fitModel } from "../analysis/analysis";
import { type Files, type Model } from "../model/model";
import { once } from "../numeric/vectors";
import type { Progress } from "../progress";
import type { Coefficient } from "../result";
import type { Table } from "../table/table";
import { checkConsistency } from "../validation/consistency";
import { adopted } from "./adoption";
import { INDEPENDENT, proposalsFor, type Structures } from "./candidates";
import { type Choice, choose, ownProposals } from "./choice";
import { type LaidOut, withProposedLayout } from "./proposed-layout";
import { type Trial, Trials } from "./trials";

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
  /** The errors show a structure beyond what chance would give. */
  readonly isProved: boolean;
  readonly recommended: Model;
  /** The fits of the recommended model, and of the same with independent errors. */
  readonly analysis: Analysis;
  readonly ordinary: () => Analysis;
  /** The model with a candidate's structures, and the recognised layout if they need it. */
  modelWith(structures: Structures): Model;
}

function isHarmless(cautious: readonly Coefficient[], ordinary: readonly Coefficient[]): boolean {
  const width = ({ lower, upper }: Coefficient) => (upper ?? NaN) - (lower ?? NaN);
  return cautious.every(
    (coefficient, j) => (coefficient.df ?? Infinity) >= AMPLE_DF && width(coefficient) <= HARMLESS * width(ordinary[j]),
  );
}

export function advise(table: Table, asked: Model, files: Files, isQuick: boolean, progress: Progress): Advice {
  checkConsistency(asked);
  const layout = withProposedLayout(table, asked, progress);
  const { design } = layout;
  const trials = new Trials(design, files, progress);
  const modelWith = (structures: Structures) => adopted(structures.correlation ? layout.model : asked, structures);
  const analysisOf = (model: Model) => fitModel(table, model, files, progress);
  const ordinary = once(() => analysisOf(adopted(layout.model, INDEPENDENT)));
  const common = { asked, layout, trials, ordinary, modelWith };

  for (const proposal of [...proposalsFor(design, layout.model), ...ownProposals(trials)])
    if (!isQuick || !proposal.isElaborate) trials.run(proposal);
  const choice = choose(trials);
  if (!choice) return { ...common, isProved: false, recommended: asked, analysis: analysisOf(asked) };

  const { independent, chosen, p } = choice;
  const isProved = p < ALARM;
  const settledOn = (trial: Trial, analysis: Analysis): Advice => ({
    ...{ ...common, isProved, analysis },
    choice: { ...choice, chosen: trial === independent ? independent : chosen },
    recommended: modelWith(trial.proposal),
  });
  if (chosen === independent) return settledOn(independent, ordinary());
  const analysis = analysisOf(modelWith(chosen.proposal));
  const mayLetGo = !isProved && !chosen.proposal.variance && !asked.correlation;
  return mayLetGo && isHarmless(analysis.result.coefficients, ordinary().result.coefficients)
    ? settledOn(independent, ordinary())
    : settledOn(chosen, analysis);
}
