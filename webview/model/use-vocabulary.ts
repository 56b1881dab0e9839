import { usePanel } from "../panel";
import type { Vocabulary } from "../ui/completion";

/** What a formula, a filter or a weight can be completed with. */
export function useVocabulary(): Vocabulary {
  const { summary, catalogue } = usePanel();
  return { columns: summary.columns, functions: catalogue.functions };
}
