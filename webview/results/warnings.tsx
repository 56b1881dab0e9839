import type { Problem } from "../../src/core/problems";
import { usePanel } from "../panel";
import { ProblemNotice } from "../ui/notice";

/** These say what was done with the rows, and cast no doubt on the figures. */
const NOTES = ["rows-dropped", "lines-left-out", "time-gaps"];

/** The warnings, and then the notes on a line each. */
export function Warnings({ problems }: { problems: readonly Problem[] }) {
  const panel = usePanel();
  const isNote = ({ code }: Problem) => NOTES.includes(code);
  return (
    <div class="notices">
      {[...problems.filter((problem) => !isNote(problem)), ...problems.filter(isNote)].map((problem) => (
        <ProblemNotice host={panel} severity={isNote(problem) ? "note" : "warning"} problem={problem} />
      ))}
    </div>
  );
}
