import { isSame } from "../../src/core/model/same";
import type { Problem } from "../../src/core/problems";
import { usePanel } from "../panel";
import { ProblemNotice } from "../ui/notice";

/** These say what was done with the rows, and cast no doubt on the figures. */
const NOTES = ["rows-dropped", "lines-left-out", "time-gaps"];

/** The warnings, and then the notes on a line each. A way out that has just been offered is not offered again. */
export function Warnings({ problems }: { problems: readonly Problem[] }) {
  const panel = usePanel();
  const isRepeat = ({ remedies }: Problem, at: number) =>
    remedies !== undefined && problems.slice(0, at).some((earlier) => isSame(earlier.remedies, remedies));
  const isNote = ({ code }: Problem) => NOTES.includes(code);
  const warnings = problems
    .map((problem, at) => (isRepeat(problem, at) ? { ...problem, remedies: undefined } : problem))
    .filter((problem) => !isNote(problem));
  return (
    <div class="notices">
      {[...warnings, ...problems.filter(isNote)].map((problem) => (
        <ProblemNotice host={panel} severity={warnings.includes(problem) ? "warning" : "note"} problem={problem} />
      ))}
    </div>
  );
}
