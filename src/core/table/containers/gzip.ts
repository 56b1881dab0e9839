import { joined } from "../../numeric/vectors";
import { assertUnpackable, type Unpacked } from "./container";

export async function unpackGzip(bytes: Uint8Array): Promise<Unpacked> {
  const stream = new Blob([bytes as Uint8Array<ArrayBuffer>]).stream().pipeThrough(new DecompressionStream("gzip"));
  const reader = stream.getReader();
  const pieces: Uint8Array[] = [];
  // The size that the file states of itself wraps at 4 GB, so the pieces are counted.
  for (let size = 0, next = await reader.read(); !next.done; next = await reader.read()) {
    assertUnpackable((size += next.value.length));
    pieces.push(next.value);
  }
  return { format: "gzip", sheets: [{ text: joined(pieces, Uint8Array) }] };
}
