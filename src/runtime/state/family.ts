import type { Call } from '../engine/call';
import type { Layer } from './member';
import { targetStateOf, type TargetState } from './target';

/** What a target owns, and who owns it. */
export class Family {
  /** Hears that the calls beneath a target are others than before. Filled by api/calls-of.ts. */
  declare static onCallsChange?: (state: TargetState) => void;
  parent: TargetState | undefined = undefined;
  /** The parent that it had until it closed. */
  declare formerParent?: TargetState;
  /**
   * The `scope: 'class'` decorators of the targets that it has owned and no longer does. A closed page leaves its class's cache
   * behind, which a `reset`, `drain` or `invalidate` of the owner must still reach.
   */
  declare formerLayers?: Set<Layer>;
  /**
   * The unsettled calls of unmounted pages that the target no longer owns. Cancelling the target cancels these too. Filled by
   * react/view-model-owner.ts.
   */
  declare formerChildrensCalls?: Set<Call>;
  /** While the target refuses calls: whether it takes this call all the same. Filled by api/dispose.ts and api/drain.ts. */
  declare admits?: (call: Call) => boolean;
  readonly children = new Set<TargetState>();
  readonly disposers = new Set<() => unknown>();
  /** Undefined until it is disposed. From then on: what to call when it has closed. */
  onClosed: (() => void)[] | undefined = undefined;
  /** What its parent counts for it: 1 or 0 each, so that a change costs the same however many children there are. */
  private calls = 0;
  private work = 0;

  private constructor(private readonly state: TargetState) {}

  static of(state: TargetState): Family {
    return (state.family ??= new Family(state));
  }

  attachTo(parent: TargetState): void {
    this.parent = parent;
    Family.of(parent).children.add(this.state);
    this.sync(this.state.calls);
  }

  beginClosing(): void {
    this.onClosed ??= [];
    this.sync(this.state.calls);
  }

  close(): void {
    for (const callback of (this.onClosed ??= []).splice(0)) callback();
    this.state.touch();
    this.detach();
  }

  /** Takes the target from its parent. */
  detach(): void {
    const { parent } = this;
    if (!parent) return;
    const above = Family.of(parent);
    above.children.delete(this.state);
    for (const layer of treeOf(this.state).flatMap(classWideLayersOf)) (above.formerLayers ??= new Set()).add(layer);
    parent.count(-this.calls, 0, -this.work);
    this.formerParent = parent;
    this.parent = undefined;
    this.calls = this.work = 0;
  }

  /** Passes a change of the target's counts up the tree. `changedCalls` is not 0 if a call has come or gone. */
  sync(changedCalls: number): void {
    if (changedCalls) Family.onCallsChange?.(this.state);
    // A loop, since a tree may be deeper than the stack.
    for (let family = Family.of(this.state); family.parent; family = Family.of(family.parent)) {
      const { state, parent } = family;
      // The calls of a closing child do not make its parent busy, but are waited for as work.
      const calls = +(state.calls > 0 && !family.onClosed) - family.calls;
      const work = +(state.work > 0 || (state.calls > 0 && !!family.onClosed)) - family.work;
      if (!calls && !work) return;
      family.calls += calls;
      family.work += work;
      parent.calls += calls;
      parent.work += work;
      parent.touch();
    }
  }
}

function classWideLayersOf({ members, family }: TargetState): Layer[] {
  return [...members.flatMap(({ layers }) => layers.filter((layer) => layer.classLane)), ...(family?.formerLayers ?? [])];
}

/** Whether `dispose` has reached the target, which may still be taking calls. */
export function isClosing({ family }: TargetState): boolean {
  return !!family?.onClosed;
}

/** For a model that has just been made: what to do when `dispose` reaches it, and when it has closed. */
export function onDispose(target: object, begin: () => void, close: () => void): void {
  const family = Family.of(targetStateOf(target));
  family.disposers.add(() => {
    family.onClosed!.push(close);
    begin();
  });
}

/** A target and all that it owns, parents first. */
export function treeOf(root: TargetState): TargetState[] {
  const states = [root];
  for (const { family } of states) family?.children.forEach((child) => states.push(child));
  return states;
}

/** Whether the target, or one of its owners, is among these. */
export function isWithin(target: TargetState, roots: { has(state: TargetState): boolean }): boolean {
  let state: TargetState | undefined = target;
  while (state && !roots.has(state)) state = state.family?.parent;
  return !!state;
}

/** The target's owner. A page that has closed, or that React has unmounted, keeps the owner that it last had. */
export function lastOwnerOf({ family }: TargetState): TargetState | undefined {
  return family?.parent ?? family?.formerParent;
}

/** The top of the tree of owners that the target is in, or was in when it closed. */
export function rootOf(target: TargetState): TargetState {
  let root = target;
  for (let state: TargetState | undefined = root; state; state = lastOwnerOf(state)) root = state;
  return root;
}
