// A model spells paths relative to its folder and with forward slashes, so that it can move between machines.
// The other paths here are those of URIs, such as /home/a.csv and /c:/data/a.csv.
import { posix } from "node:path";

const DRIVE = /^\/?([a-z]):(?=\/|$)/i;

/** VS Code gives a drive's letter in either case. */
const canonical = (path: string) => path.replace(DRIVE, (_, letter: string) => `/${letter.toLowerCase()}:`);

/** As VS Code itself has it: on Windows and macOS, names that differ only in case are one file. */
export const ignoresCase = (platform: string) => platform === "win32" || platform === "darwin";

export function resolvePath(folder: string, spelled: string): string {
  const path = canonical(spelled.replaceAll("\\", "/"));
  return path.startsWith("/") ? posix.normalize(path) : posix.join(canonical(folder), path);
}

/** Relative, unless the file is on another drive. */
export function spellPath(folder: string, file: string): string {
  const [from, to] = [canonical(folder), canonical(file)];
  if (DRIVE.exec(from)?.[1] === DRIVE.exec(to)?.[1]) return posix.relative(from, to);
  return DRIVE.test(to) ? to.slice(1) : to;
}

/** Where a path leads once the file or folder `from` has become `to`; undefined if that does not concern it. */
export function movedPath(path: string, from: string, to: string, ignoreCase = false): string | undefined {
  const [whole, start] = [canonical(path), canonical(from)];
  const rest = whole.slice(start.length);
  const fold = (text: string) => (ignoreCase ? text.toLowerCase() : text);
  const isWithin = fold(whole.slice(0, start.length)) === fold(start) && (rest === "" || rest.startsWith("/"));
  return isWithin ? to + rest : undefined;
}
