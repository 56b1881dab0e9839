// How much memory this process can have.
import { existsSync, readFileSync } from "node:fs";
import { totalmem } from "node:os";

const LINUX_LIMITS = "/proc/self/limits";

/** One of `ulimit`'s, by its name in Linux's list. */
export function limitOn(resource: "data size" | "address space"): number {
  const limits = existsSync(LINUX_LIMITS) ? readFileSync(LINUX_LIMITS, "utf8") : "";
  return Number(new RegExp(`^Max ${resource} +(\\d+)`, "m").exec(limits)?.[1] ?? Infinity);
}

/** The least of the machine's memory, its container's, `ulimit -d` and `ulimit -v`. */
export function machineBytes(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity, limitOn("data size"), limitOn("address space"));
}
