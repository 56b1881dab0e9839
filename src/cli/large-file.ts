// Reads a large table on both cores, into memory that both can then scan.
import { statSync } from "node:fs";
import { LIMITS } from "../core/limits";
import { hasSecondThread, wakeSecondThread } from "../core/numeric/tasks";

/** A smaller file is read before a second thread has started. */
const LARGE_BYTES = 24_000_000;

async function readHalves(path: string, size: number): Promise<Uint8Array | undefined> {
  const bytes = new Uint8Array(new SharedArrayBuffer(size));
  const file = await (await import("node:fs/promises")).open(path);
  try {
    const isWhole = async (from: number, to: number) =>
      (await file.read(bytes, from, to - from, from)).bytesRead === to - from;
    const halves = Promise.all([isWhole(0, size >> 1), isWhole(size >> 1, size)]);
    wakeSecondThread();
    return (await halves).includes(false) ? undefined : bytes;
  } finally {
    await file.close();
  }
}

/** Undefined for any other file, and after any trouble, which the usual way of reading then meets and reports. */
export async function readLargeFile(path: string): Promise<Uint8Array | undefined> {
  try {
    const { size } = statSync(path);
    return size >= LARGE_BYTES && size <= LIMITS.fileBytes && hasSecondThread()
      ? await readHalves(path, size)
      : undefined;
  } catch {
    return undefined;
  }
}
