const MOST_STEPS = 500;

/** The states that Undo and Redo move between. */
export class History<State> {
  private states: State[];
  private position = 0;

  constructor(first: State) {
    this.states = [first];
  }

  get current(): State {
    return this.states[this.position];
  }

  get canUndo(): boolean {
    return this.position > 0;
  }

  get canRedo(): boolean {
    return this.position < this.states.length - 1;
  }

  /** A new step, after which nothing can be redone. */
  add(state: State): void {
    this.states = [...this.states.slice(0, this.position + 1), state].slice(-MOST_STEPS);
    this.position = this.states.length - 1;
  }

  /** The state that a step back (-1) or forward (1) would reach. */
  neighbour(direction: -1 | 1): State | undefined {
    return this.states[this.position + direction];
  }

  /** False where there is no such step. */
  step(direction: -1 | 1): boolean {
    if (this.neighbour(direction) === undefined) return false;
    this.position += direction;
    return true;
  }

  /** Makes the current state the first. */
  startAnew(): void {
    [this.states, this.position] = [[this.current], 0];
  }

  rewrite(change: (state: State) => State): void {
    this.states = this.states.map(change);
  }
}
