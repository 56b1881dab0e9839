import type { Analysis } from "../analysis/analysis";
import type { Progress } from "../progress";
import type { Picture } from "./picture";

/** One kind of plot. `applies` and `choice` are asked after every fit, so they must be cheap. */
export interface Plot {
  readonly id: string;
  readonly title: string;
  /** It refits the model many times. */
  readonly costly?: boolean;
  /** Its options are parts of one list, so a report has them all. */
  readonly isPaged?: boolean;
  applies(analysis: Analysis): boolean;
  choice?(analysis: Analysis): { readonly label: string; readonly options: readonly string[] };
  /** `option` is an index into the choice's options. */
  draw(analysis: Analysis, option: number, progress: Progress): Omit<Picture, "title">;
}
