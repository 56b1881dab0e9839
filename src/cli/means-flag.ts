// A request for means on the command line: arm,by=visit,contrasts=control,at.age=40,at.age=60.
import { ADJUSTMENTS, CONTRASTS, MEAN_WEIGHTS, type MeansRequest } from "../core/model/means";
import { quoted, suggestion } from "../core/phrases";
import { splitAt, unquoted } from "./structures";
import { oneOf, UsageError } from "./usage";

const KEYS = ["of", "by", "slope", "weights", "over", "contrasts", "adjust", "at.COLUMN"];

/** A value stays text unless it is a number as JSON would write it, since "01" may be a level. */
const valueOf = (text: string) => (String(Number(text)) === text ? Number(text) : text);

function withItem(request: MeansRequest, item: string): MeansRequest {
  const parts = splitAt(item, "=");
  if (parts.length > 2 || (parts.length < 2 && /^=|=$/.test(item)))
    throw new UsageError(`--means takes a column, or a name, "=" and one value, not ${quoted(item)}.`);
  const key = parts.length > 1 ? parts[0] : "of";
  const value = unquoted(parts[parts.length - 1]);
  if (key === "of" || key === "by") return { ...request, [key]: [...(request[key] ?? []), value] };
  if (key === "slope") return { ...request, slope: value };
  if (key === "weights") return { ...request, weights: oneOf(value, MEAN_WEIGHTS, "weights of --means") };
  if (key === "over") return { ...request, over: oneOf(value, ["rows"] as const, "over of --means") };
  if (key === "contrasts") return { ...request, contrasts: oneOf(value, CONTRASTS, "contrasts of --means") };
  if (key === "adjust") return { ...request, adjust: oneOf(value, ADJUSTMENTS, "adjust of --means") };
  if (!key.startsWith("at.")) throw new UsageError(`--means has no ${quoted(key)}.${suggestion(key, KEYS)}`);
  const column = unquoted(key.slice("at.".length));
  const earlier = new Map(Object.entries(request.at ?? {})).get(column) ?? [];
  return { ...request, at: { ...request.at, [column]: [...earlier, valueOf(value)] } };
}

export function parseMeans(text: string): MeansRequest {
  return splitAt(text, ",").reduce(withItem, {});
}
