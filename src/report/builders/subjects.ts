// What a trial's methods paragraph says of its subjects.
import { counted, whole } from "../../core/phrases";
import type { Result } from "../../core/result";

export function subjectSentences({ subjects, logLik, random, errorParameters }: Result): string[] {
  if (!subjects) return [];
  const { column, all, unfitted, last, incomplete } = subjects;
  const fitted =
    unfitted > 0
      ? `${whole(all - unfitted)} contributed to the fit, and ${whole(unfitted)} had no usable row`
      : "all contributed to the fit";
  const isModelled = random !== undefined || errorParameters.some(({ of }) => of === "correlation");
  // Only a likelihood that ties a subject's rows together lets the earlier ones speak for those that are missing.
  const assumption =
    isModelled && logLik !== null ? "at random, given what was observed" : "completely at random, given the regressors";
  return [
    `The data had ${counted(all, "subject")} (${column}); ${fitted}.`,
    last && last.lost > 0
      ? `At the last visit (${last.visit}), ${whole(last.lost)} of the ${whole(all)} had no usable observation.`
      : "",
    incomplete || unfitted > 0
      ? `Missing observations were not imputed, and the analysis assumes that they are missing ${assumption}.`
      : "",
  ];
}
