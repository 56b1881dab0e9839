// How much memory this process can have.
import { existsSync, readFileSync } from "node:fs";
import { totalmem } from "node:os";

const LINUX_LIMITS = "/proc/self/limits";

/** The least of the machine's memory, its container's, and `ulimit -d`. */
export function machineBytes(): number {
  const limits = existsSync(LINUX_LIMITS) ? readFileSync(LINUX_LIMITS, "utf8") : "";
  const data = /^Max data size +(\d+)/m.exec(limits)?.[1];
  return Math.min(totalmem(), process.constrainedMemory() || Infinity, Number(data ?? Infinity));
}
