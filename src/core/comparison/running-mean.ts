/** The mean of some draws, and how well they have pinned it down. */
export class RunningMean {
  count = 0;
  mean = 0;
  private squares = 0;

  add(value: number): void {
    const step = value - this.mean;
    this.mean += step / ++this.count;
    this.squares += step * (value - this.mean);
  }

  get deviation(): number {
    return Math.sqrt(this.squares / (this.count - 1));
  }

  get standardError(): number {
    return this.deviation / Math.sqrt(this.count);
  }
}
