import type { TargetState } from '../state/target';

/** A model that keeps what it has loaded: a resource, a list or a poll. */
export interface Read {
  /** Its target is being reset. */
  reset(): void;
}

export const reads = new WeakMap<TargetState, Read>();

export function readsIn(root: TargetState): Read[] {
  return root.tree.flatMap((state) => reads.get(state) ?? []);
}
