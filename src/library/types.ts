import type { Unpacked } from "../core/table/containers/container";
import type { Progress } from "../core/progress";

/** A file's text, or its bytes in any encoding, or what `unpack` made of them. */
export type Contents = string | ArrayBufferView | ArrayBuffer | Unpacked;

/** The files that a model names, by their paths as the model spells them, or a function that fetches one. */
export type Sources =
  Readonly<Record<string, Contents>> | ReadonlyMap<string, Contents> | ((path: string) => Contents | undefined);

export interface FitOptions {
  /** Called often during long work. It cancels the work by throwing. */
  readonly progress?: Progress;
}

export interface CheckOptions extends FitOptions {
  /** Only asks whether OLS will do, in place of ranking every error model. */
  readonly quick?: boolean;
}
