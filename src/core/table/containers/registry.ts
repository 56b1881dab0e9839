// The formats that hold tables, each known by its first bytes.
import { AitkenError } from "../../problems";
import type { Unpacked } from "./container";
import { unpackGzip } from "./gzip";
import { unpackParquet } from "./parquet";
import { unpackWorkbook } from "./workbook";

const CONTAINERS = [
  { start: "PK\x03\x04", name: "workbook", unpack: unpackWorkbook },
  { start: "PAR1\x15", name: "Parquet file", unpack: unpackParquet },
  { start: "\x1f\x8b", name: "gzip file", unpack: unpackGzip },
];

export const containerOf = (bytes: Uint8Array) =>
  CONTAINERS.find(({ start }) => String.fromCharCode(...bytes.subarray(0, start.length)) === start);

/** Plain text comes back as it is. */
export async function unpack(bytes: Uint8Array): Promise<Uint8Array | Unpacked> {
  const container = containerOf(bytes);
  try {
    return container ? await container.unpack(bytes) : bytes;
  } catch (error) {
    if (error instanceof AitkenError) throw error;
    const cause = error instanceof Error && error.message ? ` (${error.message.slice(0, 100)})` : "";
    throw new AitkenError(
      "bad-file",
      `This ${container?.name} cannot be read${cause}. It may be damaged: get it again, or save its table as CSV.`,
    );
  }
}
