import type { Sample } from "../functions/function";
import { remembered } from "../numeric/vectors";

/** What the formula's transforms have learned from the data, such as a spline's knots, by the text of each call. */
export class Learned {
  private readonly states = new Map<string, unknown>();

  constructor(private readonly sample: () => Sample) {}

  get isEmpty(): boolean {
    return this.states.size === 0;
  }

  /** What a call has learned, if it is one that does. */
  stateOf(label: string): unknown {
    return this.states.get(label);
  }

  of<State>(label: string, learn: (sample: Sample) => State): State {
    return remembered(this.states, label, () => learn(this.sample())) as State;
  }
}
