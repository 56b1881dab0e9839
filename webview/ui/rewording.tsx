import type { ModelPatch } from "../../src/core/model/model";
import { captioned, type Captions, reworded } from "../../src/report/captions";
import { TextBox } from "./fields";

interface RewordingProps {
  /** Aitken's own. */
  readonly words: readonly string[];
  readonly captions: Captions;
  edit(patch: ModelPatch): void;
}

/** A box for each title or axis's name. */
export function Rewording({ words, captions, edit }: RewordingProps) {
  return (
    <div class="rewording">
      {words.map((ours) => (
        <TextBox
          key={ours}
          label={`Your words for "${ours}"`}
          value={captioned(ours, captions)}
          placeholder={ours}
          onCommit={(theirs) => edit({ captions: reworded(captions, ours, theirs) })}
        />
      ))}
    </div>
  );
}
