// One R process that runs many scripts; session.R is its other end.
import { spawn, spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const RSCRIPT = process.env.AITKEN_RSCRIPT ?? "Rscript";
const LOCALE = { linux: { LC_ALL: "C.UTF-8" }, darwin: { LC_ALL: "en_US.UTF-8" } }[process.platform];
// The matrices are small, and each core has an R of its own.
const env = { ...process.env, ...LOCALE, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };
const LONGEST_MILLISECONDS = 600_000;

/** Undefined if R or jsonlite is missing. */
export function versionOfR() {
  const parameters = ["--vanilla", "-e", "library(jsonlite); cat(R.version.string)"];
  const { status, stdout } = spawnSync(RSCRIPT, parameters, { env, encoding: "utf8" });
  return status === 0 ? stdout : undefined;
}

export class Session {
  #process;
  #lines;

  #start() {
    const program = fileURLToPath(new URL("session.R", import.meta.url));
    this.#process = spawn(RSCRIPT, ["--vanilla", program], { env, stdio: ["pipe", "pipe", "inherit"] });
    this.#lines = createInterface(this.#process.stdout)[Symbol.asyncIterator]();
  }

  async #failure() {
    for (;;) {
      const { done, value } = await this.#lines.next();
      if (done) break;
      if (value.startsWith("finished ")) return JSON.parse(value.slice("finished ".length));
    }
    this.#process = undefined;
    return "R ended before the script did.";
  }

  /** Gives what the script printed, and its `failure`, which is empty if it ran to its end. */
  async run(script, folder) {
    if (!this.#process) this.#start();
    const printed = `${script}out`;
    this.#process.stdin.write(`${JSON.stringify({ script, folder, printed })}\n`);
    const timer = setTimeout(() => this.#process.kill(), LONGEST_MILLISECONDS);
    const failure = await this.#failure();
    clearTimeout(timer);
    return { failure, printed: existsSync(printed) ? readFileSync(printed, "utf8") : "" };
  }

  end() {
    this.#process?.stdin.end();
  }
}
