import type { Call } from '../engine/call';
import { CallFinder } from '../engine/nesting';
import { currentScope, type Run } from '../engine/run';
import { actForCaller } from '../engine/scope';
import { actApart } from '../reactive/act';
import { treeOf } from '../state/family';
import { targetStateOf, type TargetState } from '../state/target';
import type { Cause } from '../support/causes';
import { Waits } from './waits';

/** What `@optimistic` keeps on a read, from the first write that affects it. */
export interface Writes {
  /** Whether a write is unsettled. If so, the read is invalidated when the last has ended. */
  putsOff(): boolean;
  noteStart(): void;
  /** `isReplaced` says that what was loaded is now the result of the load that started last. */
  noteEnd(isReplaced: boolean): void;
  /** The app is about to give the read a value, from the body of `run` if that is known. */
  noteSet(run?: Run): void;
  /** What is shown for a loaded value. */
  show<T>(subject: unknown, value: T): T;
  reset(): void;
}

/** The value of a read that `change` can update. A subject is what a value is about: an input, or a list's criteria. */
export interface Content {
  /** Of this moment: what is asked for, and what is still shown meanwhile. */
  subjects(): unknown[];
  loaded(): { subject: unknown; value: unknown } | undefined;
  /** Throws unless an update may give this. */
  check(value: unknown, where: string): void;
  /** Replaces the loaded value. */
  store(value: unknown): void;
  /** Tells observers that the updates have changed. */
  touch(): void;
  /** If the value is a cache's entry: the function that drops that entry. */
  uncache?(): (() => void) | undefined;
}

/** What sets a resource, a list and a poll apart. Its functions are called inside `actApart`. */
export interface Model {
  /** It has been invalidated, and `repeat` will follow in a microtask. */
  owe?(isFresh: boolean): void;
  /** Loads again if it is in use. */
  repeat(): void;
  /** Aborts the load in flight if that is a repeat which the app has not asked for. Returns whether it was. */
  abortRepeat(): boolean;
  reset?(cause: Cause): void;
  /** For `drain`: drops what `reset` leaves. */
  clear?(): void;
  /** Its screen has been hidden, or with `isGone`, removed. */
  rest?(isGone: boolean): void;
  /** Its screen is shown again, which counts as a new observer. */
  resume?(): void;
  /** A body has begun to wait for it. */
  noteWait?(): void;
  readonly content?: Content;
}

/** For a reload that a write makes pointless. */
export const BY_WRITE: Cause = { text: 'a write has postponed it' };

const MAX_TRUSTED = 1000;
export const reads = new WeakMap<TargetState, Read>();

/** How `invalidate`, `reset` and `@optimistic` reach a model that keeps what it has loaded. It has one load at a time. */
export class Read {
  readonly waits = new Waits(() => this.model.noteWait?.());
  writes: Writes | undefined = undefined;
  isLoading = false;
  private isDue = false;
  private isWhole = false;
  /** After a write or an invalidation, a cache beneath may have an old value for any subject but those loaded since. */
  private trusted: Set<unknown> | undefined = undefined;
  private trust: (() => void) | undefined = undefined;

  constructor(
    target: object,
    readonly model: Model,
  ) {
    reads.set(targetStateOf(target), this);
  }

  /** Without `isFresh`, the caches beneath are known to be right. */
  invalidate(isFresh = true): void {
    if (isFresh) this.distrustCaches();
    this.model.owe?.(isFresh);
    if (this.isDue) return;
    this.isDue = true;
    void Promise.resolve().then(() => {
      if (!this.isDue) return;
      this.isDue = false;
      actApart(() => this.model.repeat());
    });
  }

  distrustCaches(): void {
    this.trusted = new Set();
  }

  trustsCaches(subject?: unknown): boolean {
    return this.trusted?.has(subject) ?? true;
  }

  /** `isWhole` is false for a load that only adds to what there is. With a `subject`, its success renews the caches for that. */
  noteStart(isWhole: boolean, subject?: unknown): void {
    const { trusted } = this;
    this.isLoading = true;
    this.isWhole = isWhole;
    if (isWhole) this.isDue = false;
    this.trust = () => subject !== undefined && trusted && trusted.size < MAX_TRUSTED && trusted.add(subject);
    this.writes?.noteStart();
  }

  noteEnd(ok: boolean): void {
    const isReplaced = ok && this.isWhole;
    this.isLoading = false;
    if (isReplaced) this.trust?.();
    this.writes?.noteEnd(isReplaced);
  }

  /** One step for a model's public method, whose promise a body may wait for. */
  ask(start: () => Promise<void>): Promise<void> {
    return this.waits.add(actForCaller(start), currentScope()?.run);
  }

  show<T>(subject: unknown, value: T): T {
    return this.writes ? this.writes.show(subject, value) : value;
  }

  reset(cause: Cause): void {
    this.isDue = false;
    this.writes?.reset();
    this.model.reset?.(cause);
  }
}

/** The read whose load this call is, if it is one. */
export function readOf({ entry }: Call): Read | undefined {
  return reads.get(entry.ledger.owner as TargetState);
}

export const loadCalls = /* @__PURE__ */ new CallFinder((call) => !!readOf(call));

export function readsIn(root: TargetState): Read[] {
  return treeOf(root).flatMap((state) => reads.get(state) ?? []);
}
