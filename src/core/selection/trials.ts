// Candidates fitted to the same rows, each once.
import type { Fitted } from "../analysis/analysis";
import { designOf } from "../analysis/design-of";
import { DEFAULT_LEVEL } from "../analysis/summary";
import { planFor } from "../catalogue";
import { foremostTerms } from "../comparison/foremost";
import { hasUnitDiagonal } from "../comparison/nesting";
import { Covariance } from "../covariance/covariance";
import { correlationOf } from "../covariance/registry";
import { type Design, withResponseOf } from "../design/design";
import { designIn } from "../design/subset";
import { estimate } from "../fit/estimate";
import type { Fit } from "../fit/fit";
import { fitStatisticsOf } from "../fit/fit-statistics";
import { inferenceOf } from "../inference/twinned";
import { fitSpecOf } from "../model/fields";
import { type Files, type Model, patched } from "../model/model";
import { likelihoodFor, type Method } from "../model/procedure";
import { AitkenError, attempt, type Problem } from "../problems";
import type { Progress } from "../progress";
import type { Candidate } from "../result";
import { StandardErrors } from "../standard-errors/standard-errors";
import { coefficientsOf } from "../tests/coefficients";
import { checkConsistency } from "../validation/consistency";
import { estimationWarnings } from "../warnings/warnings";
import { adopted } from "./adoption";
import type { Proposal } from "./candidates";
import { objectionTo, tooThin } from "./objections";
import type { Sample } from "./sample";
import { kurtosisOf } from "./spread";
import { givenParts, hasStructure, isDense, keyOf, nameOf, type Structures } from "./structures";

/** A candidate before it is held against the others. Its fit is not kept, since a dense one is large. */
export interface Trial extends Pick<
  Candidate,
  "name" | "error" | "parameters" | "logLik" | "aic" | "bic" | "warnings" | "objection"
> {
  readonly proposal: Proposal;
  readonly followsFit: boolean;
  /** R has ones on its diagonal, so independent errors can be a special case of it. */
  readonly hasUnitDiagonal: boolean;
  /** Of the whitened residuals. */
  readonly kurtosis: number;
  /** Model-based, of the coefficients that a verdict would be about. */
  readonly standardErrors: readonly number[];
}

/** A trial that may be recommended. */
export type SoundTrial = Trial & { readonly logLik: number };

export const isSound = (trial: Trial): trial is SoundTrial => trial.logLik !== null && !trial.objection;

export const gain = (richer: SoundTrial, simpler: SoundTrial) => Math.max(0, 2 * (richer.logLik - simpler.logLik));

export const extra = (richer: SoundTrial, simpler: SoundTrial) => Math.max(1, richer.parameters - simpler.parameters);

export const widens = (richer: Trial, simpler: Trial, factor: number) =>
  richer.standardErrors.some((se, j) => se > factor * simpler.standardErrors[j]);

function figuresOf(fit: Fit): Omit<Trial, "name" | "proposal"> {
  const { logLik, aic, bic, sigma } = fitStatisticsOf(fit);
  const standardErrors = new StandardErrors(fit, { type: "model" });
  const coefficients = coefficientsOf(inferenceOf(standardErrors), DEFAULT_LEVEL);
  const { terms } = foremostTerms(fit.design);
  const warnings = [...estimationWarnings(standardErrors, { coefficients, sigma }), ...tooThin(fit)];
  return {
    ...{ logLik, aic, bic, warnings },
    objection: objectionTo(fit, warnings),
    parameters: fit.covariance.free.length,
    followsFit: fit.covariance.variance?.followsFit === true,
    hasUnitDiagonal: hasUnitDiagonal(fit),
    kurtosis: kurtosisOf(fit),
    standardErrors: coefficients.filter(({ term }) => terms.includes(term)).map(({ se }) => se ?? NaN),
  };
}

function failure(error: Problem): Omit<Trial, "name" | "proposal"> {
  const figures = { logLik: null, aic: null, bic: null, parameters: 0, kurtosis: NaN };
  return { ...figures, warnings: [], standardErrors: [], followsFit: false, hasUnitDiagonal: true, error };
}

/** Fits that are kept, the best by AIC, since the recommended one is nearly always among them. */
const KEPT_FITS = 3;

export class Trials {
  readonly method: Method;
  /** On the rows that the candidates are fitted to. */
  readonly design: Design;
  private readonly byKey = new Map<string, Trial>();
  private plain?: Fit;
  private kept: { trial: Trial; fit: Fit }[] = [];

  constructor(
    private readonly whole: Design,
    private readonly files: Files,
    private readonly progress: Progress,
    readonly sample?: Sample,
  ) {
    this.design = sample?.design ?? whole;
    this.method = likelihoodFor(whole.model);
  }

  get all(): Trial[] {
    return [...this.byKey.values()];
  }

  find(structures: Structures): Trial | undefined {
    return this.byKey.get(keyOf(structures));
  }

  run(proposal: Proposal): Trial {
    const known = this.find(proposal);
    if (known) return known;
    const given = givenParts(this.design.model);
    const name =
      nameOf(proposal) ?? (given ? `${given} alone` : `independent${this.whole.outcome ? "" : ", equal variance"}`);
    const fit = proposal.refusal ?? attempt(() => this.estimated(proposal));
    const figures = fit instanceof AitkenError ? fit : attempt(() => figuresOf(fit));
    const trial = { name, proposal, ...(figures instanceof AitkenError ? failure(figures.problem) : figures) };
    this.byKey.set(keyOf(proposal), trial);
    if (!(fit instanceof AitkenError) && !hasStructure(proposal)) this.plain = fit;
    else if (!(fit instanceof AitkenError) && isSound(trial))
      this.kept = [...this.kept, { trial, fit }].sort((a, b) => byAic(a.trial, b.trial)).slice(0, KEPT_FITS);
    return trial;
  }

  fitOf(trial: Trial): Fit {
    if (this.plain && !hasStructure(trial.proposal)) return this.plain;
    return this.kept.find((entry) => entry.trial === trial)?.fit ?? this.estimated(trial.proposal);
  }

  /** The fit of a candidate with a design of its own can serve for its analysis too. */
  fittedWith(structures: Structures, model: Model): Fitted | undefined {
    const fit = this.kept.find(({ trial }) => trial === this.find(structures))?.fit;
    const isOfModel = !this.sample && !this.whole.outcome && planFor(model).method === this.method;
    const isSame = this.hasOwnDesign(structures) && isOfModel;
    return fit && isSame ? { fit, model, files: this.files } : undefined;
  }

  /** Random terms need one, and beside a full matrix it costs next to nothing. */
  private hasOwnDesign(structures: Structures): boolean {
    return Boolean(structures.random?.length) || (isDense(structures) && !this.sample);
  }

  private estimated(structures: Structures): Fit {
    const { files, method } = this;
    const { correlation } = structures;
    const isSpatial = correlation && correlationOf(correlation).needs.includes("coordinates");
    const neighbours = isSpatial ? this.sample?.neighbours : undefined;
    const approximated = correlation && neighbours !== undefined && { correlation: { neighbours, ...correlation } };
    const model = patched(adopted(this.design.model, structures), {
      method: this.whole.outcome ? null : method.value,
      standardErrors: null,
      ...approximated,
    });
    checkConsistency(model);
    const progress = () => this.progress({ task: "Fitting the candidates", done: this.byKey.size });
    progress();
    const design = this.hasOwnDesign(structures) ? this.ownDesign(model) : this.design;
    const covariance = Covariance.withRandomTerms(fitSpecOf(model), design, files, model.scale === "known");
    return estimate(design, covariance, { method, progress });
  }

  private ownDesign(model: Model): Design {
    const { whole, sample } = this;
    const own = designOf(whole.layout.frame.table, model);
    if (own.rows.used !== whole.rows.used)
      throw new AitkenError("bad-model", "It would use other rows than the other candidates do.");
    const design = whole.working ? withResponseOf(own, whole) : own;
    return sample ? designIn(design, sample.rows) : design;
  }
}

export function byAic(a: Pick<Trial, "aic">, b: Pick<Trial, "aic">): number {
  return (a.aic ?? Number.MAX_VALUE) - (b.aic ?? Number.MAX_VALUE);
}
