import type { Problem } from "../core/problems";

/** A failure whose message is fit for the user as it stands. */
export class Failure extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

export const badFile = (message: string) => new Failure({ code: "bad-file", message });
export const cancellation = () => new Failure({ code: "cancelled", message: "Cancelled." });

export function problemOf(error: unknown): Problem {
  if (error instanceof Failure) return error.problem;
  return { code: "internal", message: error instanceof Error ? error.message : String(error) };
}
