import type { ReadOptions } from "../model/model";
import { AitkenError } from "../problems";
import type { Progress } from "../progress";
import { withAlignedTextsQuoted } from "./aligned";
import { toUtf8 } from "./encoding";
import { Records } from "./records";
import { findSeparator } from "./separator";

/** Decodes a file and finds its records. `first` is the first of them after any `sep=` line. */
export function openRecords(file: Uint8Array, options: ReadOptions, progress: Progress) {
  const { bytes, encoding } = toUtf8(file, options.encoding);
  const { separator, isDeclared } = findSeparator(bytes, options.separator);
  const written = new Records(bytes, separator, progress);
  const quoted = withAlignedTextsQuoted(written);
  const records = quoted ? new Records(quoted, separator, progress) : written;
  const first = isDeclared ? 1 : 0;
  if (records.filled(first, 1).length === 0) throw new AitkenError("bad-file", "The file is empty.");
  return { records, first, encoding };
}
