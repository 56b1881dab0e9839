/** Keeps the things that were last asked for, as far as a budget allows, and never fewer than two. */
export class Recent<Value> {
  private readonly values = new Map<string, Value>();

  constructor(
    private readonly budget: number,
    private readonly costOf: (value: Value) => number = () => 1,
  ) {}

  /** `identity` is plain data. Nothing is kept when `make` throws. */
  get(identity: unknown, make: () => Value): Value {
    const key = JSON.stringify(identity);
    const value = this.values.has(key) ? (this.values.get(key) as Value) : make();
    this.values.delete(key);
    this.values.set(key, value);
    const cost = () => [...this.values.values()].reduce((sum, kept) => sum + this.costOf(kept), 0);
    for (const oldest of this.values.keys())
      if (this.values.size > 2 && cost() > this.budget) this.values.delete(oldest);
    return value;
  }

  keepOnly(kept: Value | undefined): void {
    for (const [key, value] of this.values) if (value !== kept) this.values.delete(key);
  }

  clear(): void {
    this.values.clear();
  }
}
