// Version 0.1.0 kept pinned fits in the panel's view, where a rename lost them. They are now the model's `models`.
import { asFurtherModel, unusedName } from "../core/editing/pins";
import type { Model } from "../core/model/model";
import { isSame } from "../core/model/same";

export interface OldPin {
  readonly name: string;
  readonly model: Model;
}

/** Adds the pins that the model lacks, so doing it twice changes nothing. */
export function withOldPins(model: Model, pins: readonly OldPin[]): Model {
  const had = model.models ?? [];
  const models = [...had];
  for (const pin of pins) {
    const isThere = had.some((other) =>
      isSame({ read: model.read ?? {}, ...other }, asFurtherModel(pin.model, other.name)),
    );
    if (!isThere) models.push(asFurtherModel(pin.model, unusedName(pin.name, models)));
  }
  return models.length > had.length ? { ...model, models } : model;
}
