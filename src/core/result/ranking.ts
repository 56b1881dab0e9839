// What the two checks of a model's errors give.
import type { ErrorModel, Model, ModelPatch } from "../model/model";
import type { Problem } from "../problems";
import type { Figure, LikelihoodFigures } from "./fit";
import type { Result } from "./result";

/** One candidate of "Find the error model". */
export interface Candidate extends LikelihoodFigures {
  readonly name: string;
  readonly errors: ErrorModel;
  /** Adopts it. */
  readonly patch: ModelPatch;
  /** Why it was skipped, or could not be fitted. */
  readonly error?: Problem;
  /** Why it is not recommended, whatever its AIC. Its warnings say more. */
  readonly objection?: "misses the data" | "too thin" | "did not settle";
  readonly isRecommended?: true;
  readonly parameters: number;
  /** Less the best candidate's. */
  readonly deltaAic: Figure;
  readonly deltaBic: Figure;
  /** Likelihood-ratio tests against the simpler candidates that it nests. */
  readonly tests: readonly {
    readonly against: string;
    readonly statistic: number;
    readonly df: number;
    readonly p: number;
    /** "null on the boundary", "approximate". */
    readonly note?: string;
  }[];
  readonly warnings: readonly Problem[];
}

/** What both checks give: the layout that was used, given or recognised, and the model that their sentences advise. */
interface Advised extends Pick<Model, "time" | "group" | "coordinates"> {
  /** It keeps every choice that the advice is not about. */
  readonly recommended: Model;
  /** Changes to the formula that the advice suggests, and leaves to the user. */
  readonly remedies?: Problem["remedies"];
}

export interface Ranking extends Advised {
  /** "reml" or "ml". */
  readonly method: string;
  readonly rowsUsed: number;
  /** Where the candidates were fitted to only some of those rows: how many. */
  readonly rowsSampled?: number;
  /** Best AIC first; those that failed last. */
  readonly candidates: readonly Candidate[];
  /** For people: what the rows were taken to be, and what was not looked for. */
  readonly layout: string;
  readonly verdict: string;
  readonly notes: readonly string[];
  /** About the data, and the recommended model's fit. */
  readonly warnings: readonly Problem[];
}

export interface QuickCheck extends Advised {
  /** The fit with independent errors. It has the model's own weights and standard errors. */
  readonly ols: Result;
  /** The structure found in the errors, with its fit compared against `ols`. */
  readonly found?: { readonly name: string; readonly p: number; readonly model: Model; readonly result: Result };
  /** A structure that is recommended though it was not found, since the rows cannot rule it out. */
  readonly precaution?: { readonly name: string; readonly result: Result };
  /** For people. */
  readonly summary: {
    readonly layout: string;
    readonly finding: string;
    readonly consequence?: string;
    readonly advice?: string;
  };
}
