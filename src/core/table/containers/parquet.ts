import { joined, total } from "../../numeric/vectors";
import { AS_WRITTEN, asCsv, assertUnpackable, type Unpacked } from "./container";

/** The fewest that a cell takes as text, with its comma. */
const CELL_BYTES = 2;
const ROWS_AT_ONCE = 20_000;

export async function unpackParquet(bytes: Uint8Array): Promise<Unpacked> {
  const [parquet, { compressors }] = await Promise.all([import("hyparquet"), import("hyparquet-compressors")]);
  const file = new Uint8Array(bytes).buffer;
  const metadata = parquet.parquetMetadata(file);
  const names = parquet.parquetSchema(metadata).children.map(({ element }) => element.name);
  assertUnpackable(CELL_BYTES * names.length * Number(metadata.num_rows));
  assertUnpackable(total(metadata.row_groups.map((group) => Number(group.total_byte_size))));
  const pieces = [asCsv([names])];
  let [rowStart, size] = [0, 0];
  for (const group of metadata.row_groups) {
    const rowEnd = rowStart + Number(group.num_rows);
    let rows: unknown[][] = [];
    await parquet.parquetRead({ file, metadata, compressors, rowStart, rowEnd, onComplete: (read) => (rows = read) });
    for (let first = 0; first < rows.length; first += ROWS_AT_ONCE) {
      pieces.push(asCsv(rows.slice(first, first + ROWS_AT_ONCE)));
      assertUnpackable((size += pieces[pieces.length - 1].length));
    }
    rowStart = rowEnd;
  }
  return { format: "Parquet", sheets: [{ text: joined(pieces, Uint8Array) }], read: { ...AS_WRITTEN, headerLine: 1 } };
}
