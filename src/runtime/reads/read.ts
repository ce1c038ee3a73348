import type { Call } from '../engine/call';
import { lastCallId } from '../engine/ids';
import { nextMoment } from '../engine/moments';
import { currentScope } from '../engine/run';
import { actForCaller } from '../engine/scope';
import type { PendingWrites } from '../optimistic/pending-writes';
import { actApart } from '../reactive/act';
import { treeOf } from '../state/family';
import { isMet, targetStateOf, type TargetState } from '../state/target';
import type { Cause } from '../support/causes';
import { Waits } from './waits';

/** A value before and after the update of a write. */
export type Difference = [before: unknown, after: unknown];

/** An edit of one row of a list, as the updates of writes have to see it. */
export interface Edit {
  /** Whether an update has changed that row. */
  collidesWith(difference: Difference): boolean;
  /** The same edit, to make on top of the updates. `own` are those of the write whose body makes it. */
  asUpdate(own: Difference[]): (value: unknown) => unknown;
}

/** The value of a read that `change` can update. A input is what a value is about: an input, or a list's criteria. */
export interface Content {
  /** Of this moment: what is asked for, and what is still shown meanwhile. */
  inputs(): unknown[];
  loaded(): { input: unknown; value: unknown } | undefined;
  /** Gets what an update has given, and throws if that will not do. */
  check?(value: unknown, where: string, isFirstTime: boolean): void;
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
  owe?(): void;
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

/** A load that waits for a resource, and gets this, starts again. */
export const INPUT_CHANGED: Cause = { text: 'its input changed', reason: 'superseded' };

export const reads = new WeakMap<TargetState, Read>();

/** How `invalidate`, `reset` and `@optimistic` reach a model that keeps what it has loaded. It has one load at a time. */
export class Read {
  readonly waits = new Waits(() => this.model.noteWait?.());
  writes: PendingWrites | undefined = undefined;
  isLoading = false;
  /** The moment of its last write or invalidation. A cached result from before then may be out of date. */
  notBefore = 0;
  /** The id of the newest call when its input or criteria last changed, and when a load last landed. */
  switchedAt = 0;
  landedAt = 0;
  /** Whether it has been invalidated, and has yet to load again. */
  private isDue = false;
  private isWhole = false;
  /** Whether the load in flight has replaced another on an invalidation. It is let finish, or a busy socket would starve it. */
  private hasReplaced = false;

  constructor(
    target: object,
    readonly model: Model,
  ) {
    reads.set(targetStateOf(target), this);
  }

  /** With `areCachesRight`, the caches beneath have the news already. */
  invalidate(areCachesRight = false): void {
    if (!areCachesRight) this.notBefore = nextMoment();
    this.model.owe?.();
    if (!this.isDue) this.repeatSoon();
    this.isDue = true;
  }

  /** `isWhole` is false for a load that only adds to what there is. */
  noteStart(isWhole: boolean): void {
    this.isLoading = true;
    this.isWhole = isWhole;
    if (isWhole) this.isDue = this.hasReplaced = false;
    this.writes?.noteStart();
  }

  noteEnd(ok: boolean): void {
    this.isLoading = false;
    if (ok) this.landedAt = lastCallId;
    if (this.isDue) this.repeatSoon();
    this.writes?.noteEnd(ok && this.isWhole);
  }

  /** One action for a model's public method, whose promise a body may wait for. */
  ask(start: () => Promise<void>): Promise<void> {
    return this.waits.add(actForCaller(start), currentScope()?.run);
  }

  show<T>(input: unknown, value: T): T {
    return this.writes ? this.writes.show(input, value) : value;
  }

  reset(cause: Cause): void {
    this.isDue = false;
    this.writes?.reset();
    this.model.reset?.(cause);
  }

  /** In a microtask, so that several invalidations make one load. */
  private repeatSoon(): void {
    void Promise.resolve().then(() => {
      const replaces = this.isLoading;
      if (!this.isDue || (replaces && this.hasReplaced)) return;
      this.isDue = false;
      actApart(() => this.model.repeat());
      this.hasReplaced = replaces;
    });
  }
}

/** The read whose load this call is, if it is one. */
export function readOf({ registration }: Call): Read | undefined {
  return reads.get(registration.ledger.owner);
}

export function readsIn(root: TargetState): Read[] {
  return treeOf(root).flatMap((state) => reads.get(state) ?? []);
}

export function asRead(value: object): Read | undefined {
  return isMet(value) ? reads.get(targetStateOf(value)) : undefined;
}
