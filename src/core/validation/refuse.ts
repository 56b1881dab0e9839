import { AitkenError, type Remedy } from "../problems";

export function refuse(field: string, message: string, ...remedies: Remedy[]): never {
  throw new AitkenError("bad-model", message, { field, remedies: remedies.length > 0 ? remedies : undefined });
}
