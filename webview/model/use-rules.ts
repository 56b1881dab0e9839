import { useMemo, useRef } from "preact/hooks";
import { applyEdit } from "../../src/core/editing/edit";
import { type EditContext, replacement } from "../../src/core/editing/rule";
import type { Model, ModelPatch } from "../../src/core/model/model";
import type { Host } from "../panel";

interface Editing extends Partial<EditContext> {
  readonly model: Model;
  /** Tells the user what else an edit changed. */
  say(text: string): void;
}

/** The host, with every edit going through the rules. It stays the same object, for the parts that are made once. */
export function useRules(host: Host, editing: Editing): Host {
  const latest = useRef(editing);
  latest.current = editing;
  return useMemo(() => {
    const edit = (patch: ModelPatch) => {
      const { model: before, catalogue, table, say } = latest.current;
      if (!catalogue) return host.edit(patch);
      const { model, notes } = applyEdit(before, patch, { catalogue, table });
      host.edit(replacement(before, model));
      if (notes.length > 0) say(notes.join(" "));
    };
    return { ...host, edit };
  }, [host]);
}
