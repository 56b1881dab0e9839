// The files that a model names.
import type { Model } from "./model";

/** Copies a model, or plain data that hold models, with every path in them spelled anew. */
export function respelled<Holder>(holder: Holder, respell: (path: string) => string): Holder {
  const revive = (key: string, value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    const fields = value as Record<string, unknown>;
    const namesData = key === "predict" || (fields.version === 1 && "formula" in fields);
    const field = key === "correlation" ? "file" : namesData ? "data" : undefined;
    const path = field && fields[field];
    return field && path && typeof path === "string" ? { ...fields, [field]: respell(path) } : value;
  };
  return JSON.parse(JSON.stringify(holder), revive) as Holder;
}

/** Its trees, its matrices and its rows to predict, and those of its rivals and further models. */
export function referencedFiles({ data: _data, ...model }: Model): string[] {
  const paths = new Set<string>();
  respelled(model, (path) => {
    paths.add(path);
    return path;
  });
  return [...paths];
}
