import { LIMITS } from "../../limits";
import { DAY } from "../../model/days";
import { notATable } from "../encoding";
import { AS_WRITTEN, asCsv, assertUnpackable, type Unpacked } from "./container";

/** A spreadsheet counts days from here, so a time of day alone, or a duration, arrives as a date just after it. */
const DAY_ZERO = Date.UTC(1899, 11, 30);
const LONGEST_DURATION = 60 * DAY;

/** A spreadsheet's times are fractions of a day, which miss the whole second by a hair. */
function asMeant(cell: unknown): unknown {
  if (!(cell instanceof Date)) return cell;
  const time = 1000 * Math.round(cell.getTime() / 1000);
  if (time < DAY_ZERO || time >= DAY_ZERO + LONGEST_DURATION) return new Date(time);
  return `${Math.floor((time - DAY_ZERO) / 3_600_000)}${new Date(time).toISOString().slice(13, 19)}`;
}

export async function unpackWorkbook(bytes: Uint8Array): Promise<Unpacked> {
  const [{ unzipSync, zipSync }, excel] = await Promise.all([import("fflate"), import("read-excel-file/universal")]);
  let size = 0;
  const parts = unzipSync(bytes, {
    filter({ name, originalSize }) {
      const isWanted = /\.(xml|rels)$/.test(name);
      if (isWanted) assertUnpackable((size += originalSize), LIMITS.workbookBytes);
      return isWanted;
    },
  });
  if (!("xl/workbook.xml" in parts)) throw notATable("a zip archive, or a workbook other than .xlsx");
  // Stored without compression, the parts need none of the threads that the library would start to inflate them.
  const sheets = await excel.default(zipSync(parts, { level: 0 }).buffer as ArrayBuffer);
  return {
    format: "workbook",
    sheets: sheets.map(({ sheet, data }) => ({ name: sheet, text: asCsv(data.map((row) => row.map(asMeant))) })),
    read: AS_WRITTEN,
  };
}
