// Node's streams take longer to start than a small fit takes, so only a terminal gets them.
import { fstatSync, writeSync } from "node:fs";
import { rounded, whole } from "../core/phrases";
import { type Progress, silent } from "../core/progress";
import type { ErrorParameter } from "../core/result";

const STDOUT = 1;
const STDERR = 2;
const QUIET_MILLISECONDS = 400;
/** After this long, each interval is shown as it comes, ahead of its table. */
const PATIENT_MILLISECONDS = 2_000;
const REDRAW_MILLISECONDS = 100;
const CLEAR_LINE = "\r\x1b[K";

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

const CAUSES = new Map([
  ["ENOENT", "there is no such file or folder"],
  ["ENOTDIR", "there is no such folder"],
  ["EISDIR", "it is a folder"],
  ["EACCES", "permission is denied"],
  ["EPERM", "permission is denied"],
  ["EBUSY", "another program has it open"],
  ["ENOSPC", "the disk is full"],
  ["EDQUOT", "the disk quota is used up"],
]);

export const causeOf = (code: string) => CAUSES.get(code) ?? code;

/** Standard output takes no more, so the message can only go to standard error. */
export class OutputError extends Error {}

function terminalAt(descriptor: number): NodeJS.WriteStream | undefined {
  if (!fstatSync(descriptor).isCharacterDevice()) return undefined;
  const stream = descriptor === STDOUT ? process.stdout : process.stderr;
  return stream.isTTY ? stream : undefined;
}

/** Returns once all of it is written, or the reader has gone. */
export function writeAll(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if (errorCode(error) === "EPIPE" || errorCode(error) === "EOF") return;
      if (errorCode(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

function write(descriptor: number, text: string): void {
  const terminal = terminalAt(descriptor);
  if (terminal) terminal.write(text);
  else writeAll(descriptor, text);
}

export function print(text: string): void {
  try {
    write(STDOUT, text);
  } catch (error) {
    const code = errorCode(error);
    throw code === undefined ? error : new OutputError(`The output cannot be written: ${causeOf(code)}.`);
  }
}

export function printError(text: string): void {
  write(STDERR, text);
}

function intervalLine({ name, lower, upper }: ErrorParameter): string {
  const [from, to] = [lower, upper].map((end) => (typeof end === "number" ? rounded(end) : "?"));
  return `${CLEAR_LINE}${name}: ${from} to ${to}\n`;
}

/** Runs work with its progress on one line of a terminal's stderr, once it has taken long enough to be noticed. */
export function withProgress<Value>(work: (progress: Progress) => Value): Value {
  const terminal = process.env.TERM === "dumb" ? undefined : terminalAt(STDERR);
  if (!terminal) return work(silent);
  let due = Date.now() + QUIET_MILLISECONDS;
  let drawn = false;
  const impatient = Date.now() + PATIENT_MILLISECONDS;
  const shown = new Set<ErrorParameter>();
  try {
    return work(({ task, done, total, intervals = [] }) => {
      if (Date.now() < due) return;
      [due, drawn] = [Date.now() + REDRAW_MILLISECONDS, true];
      for (const interval of due > impatient ? intervals : []) {
        if (!shown.has(interval)) terminal.write(intervalLine(interval));
        shown.add(interval);
      }
      const line = `${task}: ${total ? `${Math.floor((100 * done) / total)}%` : whole(done)}`;
      terminal.write(CLEAR_LINE + line.slice(0, (terminal.columns || 80) - 1));
    });
  } finally {
    if (drawn) terminal.write(CLEAR_LINE);
  }
}
