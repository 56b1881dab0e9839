import type { ModelPatch } from "./model/model";

/** A way out that a program can apply: the panel shows it as a button. */
export interface Remedy {
  readonly label: string;
  readonly patch: ModelPatch;
}

/** Where a problem lies, and what would mend it. */
export interface Pointers {
  /** The model's field at fault, such as `formula` or `correlation`. */
  readonly field?: string;
  /** Offsets into that field's text, end exclusive. */
  readonly span?: readonly [number, number];
  readonly column?: string;
  /** Lines of the data file, from 1; the first few where there are many. */
  readonly lines?: readonly number[];
  readonly remedies?: readonly Remedy[];
}

/** A warning or an error as plain data. Codes are for programs, messages for people. */
export interface Problem extends Pointers {
  readonly code: string;
  readonly message: string;
}

/** Doubts about the errors stand above a fit's own warnings, but below a doubt about its family or its estimator, which would settle them anew. */
export function withDoubts(doubts: readonly Problem[], warnings: readonly Problem[]): Problem[] {
  const isFirst = ({ code }: Problem) => code === "discrete-response" || code === "staggered";
  return [...warnings.filter(isFirst), ...doubts, ...warnings.filter((warning) => !isFirst(warning))];
}

export type ErrorCode =
  | "bad-model"
  | "bad-formula"
  | "unknown-column"
  | "bad-file"
  | "too-large"
  | "not-numeric"
  | "bad-response"
  | "not-converged"
  | "too-few-rows"
  | "bad-weights"
  | "duplicate-time"
  | "irregular-time"
  | "duplicate-location"
  | "not-positive-definite"
  | "matrix-mismatch"
  | "label-mismatch"
  | "ambiguous"
  | "ambiguous-date";

/** Every failure that a user can cause. */
export class AitkenError extends Error {
  override readonly name = "AitkenError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly pointers: Pointers = {},
  ) {
    super(message);
  }

  get problem(): Problem {
    return { code: this.code, message: this.message, ...this.pointers };
  }
}

/** The error for a problem that was carried as plain data. */
export const errorOf = ({ code, message, ...pointers }: Problem) =>
  new AitkenError(code as ErrorCode, message, pointers);

/** Runs work whose failure is one entry of a result, not the end of it. */
export function attempt<T>(work: () => T): T | AitkenError {
  try {
    return work();
  } catch (error) {
    if (error instanceof AitkenError) return error;
    throw error;
  }
}

/** Runs work whose failure needs no telling. */
export function unlessRefused<T>(work: () => T): T | undefined {
  const outcome = attempt(work);
  return outcome instanceof AitkenError ? undefined : outcome;
}
