// Version 0.1.0 kept pinned fits in the panel's view, where a rename lost them. They are now the model's `models`.
import { asFurtherModel, unusedName } from "../core/editing/pins";
import { isSame } from "../core/editing/rule";
import type { Model } from "../core/model/model";

export interface OldPin {
  readonly name: string;
  readonly model: Model;
}

/** A pin had its own reading of the file, and now shares the model's. Where those differ, so may its figures. */
export function readOtherwise(model: Model, pins: readonly OldPin[]): OldPin[] {
  return pins.filter((pin) => !isSame(pin.model.read ?? {}, model.read ?? {}));
}

/** Adds the pins that the model lacks, so doing it twice changes nothing. */
export function withOldPins(model: Model, pins: readonly OldPin[]): Model {
  const had = model.models ?? [];
  const reread = readOtherwise(model, pins);
  const models = [...had];
  for (const pin of pins) {
    const name = reread.includes(pin) ? `${pin.name}, file read anew` : pin.name;
    const isThere = had.some((other) => isSame(other, asFurtherModel(pin.model, other.name)));
    if (!isThere) models.push(asFurtherModel(pin.model, unusedName(name, models)));
  }
  return models.length > had.length ? { ...model, models } : model;
}
