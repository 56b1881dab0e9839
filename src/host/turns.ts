/** Runs asynchronous work one piece after another; a piece that fails does not hold up the next. */
export class Turns {
  private last: Promise<unknown> = Promise.resolve();

  take<Output>(work: () => PromiseLike<Output>): Promise<Output> {
    const output = this.last.then(work);
    this.last = output.catch(() => undefined);
    return output;
  }
}
