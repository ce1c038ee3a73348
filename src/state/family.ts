import type { Family, TargetState } from './target';

/** What a target owns, and who owns it. */
export class Ties implements Family {
  parent: TargetState | undefined = undefined;
  readonly children = new Set<TargetState>();
  readonly disposers = new Set<() => unknown>();
  /** What its parent counts for it: 1 or 0 each, so that a change costs the same however many children there are. */
  private calls = 0;
  private work = 0;

  private constructor(private readonly state: TargetState) {}

  static of(state: TargetState): Ties {
    return (state.family ??= new Ties(state)) as Ties;
  }

  attachTo(parent: TargetState): void {
    this.parent = parent;
    Ties.of(parent).children.add(this.state);
    this.sync();
  }

  detach(): void {
    const { parent } = this;
    if (!parent) return;
    Ties.of(parent).children.delete(this.state);
    parent.count(-this.calls, 0, -this.work);
    this.parent = undefined;
    this.calls = this.work = 0;
  }

  sync(): void {
    // A loop, since a tree may be deeper than the stack.
    for (let ties = Ties.of(this.state); ties.parent; ties = Ties.of(ties.parent)) {
      const { state, parent } = ties;
      const calls = +(state.calls > 0) - ties.calls;
      const work = +(state.work > 0) - ties.work;
      if (!calls && !work) return;
      ties.calls += calls;
      ties.work += work;
      parent.calls += calls;
      parent.work += work;
      parent.touch();
    }
  }
}
