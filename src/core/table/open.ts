import type { ReadOptions } from "../model/model";
import { AitkenError } from "../problems";
import { withAlignedTextsQuoted } from "./aligned";
import { toUtf8 } from "./encoding";
import { Records } from "./records";
import { findSeparator } from "./separator";
import { unwrapped } from "./wrapped";

/** Decodes a file and finds its records. `first` is the first of them after any `sep=` line. */
export function openRecords(file: Uint8Array, options: ReadOptions) {
  const { bytes, encoding } = toUtf8(file, options.encoding);
  const { separator, isDeclared } = findSeparator(bytes, options.separator);
  let records = new Records(bytes, separator);
  const quoted = withAlignedTextsQuoted(records);
  if (quoted) records = new Records(quoted, separator);
  if (!isDeclared) records = unwrapped(records) ?? records;
  const first = isDeclared ? 1 : 0;
  if (records.filled(first, 1).length === 0) throw new AitkenError("bad-file", "The file is empty.");
  return { records, first, encoding, isRewritten: records.bytes.buffer !== file.buffer };
}
