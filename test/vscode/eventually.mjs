/** Long enough for a slow and busy machine. Only a failure waits it out. */
export const PATIENCE_MS = 120_000;

/** Repeats a step until it succeeds. */
export async function eventually(step) {
  for (const deadline = Date.now() + PATIENCE_MS; ;) {
    try {
      return await step();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  }
}
