import type { Run } from '../engine/run';
import { actApart, afterAct } from '../reactive/act';
import { applyUpdate } from '../reads/model';
import type { Read } from '../reads/read';
import { startTimer } from '../support/clock';
import { safely } from '../support/errors';
import { lenientKeyOf } from '../support/keys';
import { writesAbove } from './body-assignments';

/**
 * Rolling back one update means running all later updates again. With more updates than this, rollbacks are shown in groups, since
 * refusing each of n writes to a list of n rows would otherwise take cubic time.
 */
const MANY_UPDATES = 48;

/** A value before and after the update of a write. */
export type Difference = [before: unknown, after: unknown];

/** A list's `insert`, `update` or `remove` of one row. */
export interface Edit {
  /** Whether an optimistic update has changed the same row. */
  collidesWith(difference: Difference): boolean;
  /** The edit as a function of the rows. `own` is what the write has changed whose body makes the edit. */
  asUpdate(own: Difference[]): (value: unknown) => unknown;
}

/** One `change(model, update)`. */
export interface Update {
  /** The id of the call that has made the update. */
  readonly callId: number;
  /** The inputs of the model that the update is for. It does not touch the value of any other input. */
  readonly inputs: unknown[];
  readonly fn: (value: unknown) => unknown;
  readonly where: string;
  hasSucceeded?: boolean;
  /** Whether the load in flight began after the write had succeeded. That load's result has the change, so the update can go when it arrives. */
  isInNextResult?: boolean;
  /** What `fn` was last given and what it returned, so that it runs again only for another value. */
  last?: Difference;
}

/** The ids of the unsettled `@optimistic` calls whose body is this run, or waits for it. */
function writeIdsAbove(run: Run | undefined): number[] {
  return writesAbove(run).map(({ callId }) => callId);
}

/** The `@optimistic` calls that affect one resource, list or poll: their updates on top of the loaded value, and the reload that follows them. */
export class PendingWrites {
  /** In call order. */
  private updates: Update[] = [];
  private unsettled = 0;
  /** Whether a poll or a reload has been postponed until the writes have ended. */
  private isPostponed = false;
  /** Whether the model has to reload when the writes have ended, because a write failed, or a load overlapped one. */
  private isInDoubt = false;
  /** The id of the newest call whose update has succeeded, or whose body has stored its answer. */
  private newestKept = 0;
  /** While rollbacks are gathered into a group (see `MANY_UPDATES`): the value that stays on screen, and how many rollbacks it does not show yet. */
  private frozen: { readonly input: unknown; value: unknown; lag: number; readonly stopTimer: () => void } | undefined;

  private constructor(private readonly read: Read) {}

  static of(read: Read): PendingWrites {
    return (read.writes ??= new PendingWrites(read));
  }

  /**
   * A write begins. Returns the function that ends it, whose `isUnsure` says that the write may or may not have reached the server.
   * `isFromLoad` says that the model's own loader has made the write. That causes no reload, which would make the write again, without end.
   */
  begin(isFromLoad: boolean): (isUnsure: boolean, isForgotten: boolean) => void {
    const { read } = this;
    const uncache = read.model.content?.prepareUncaching?.();
    this.unsettled++;
    if (read.loading && !isFromLoad) {
      if (read.postponeBackgroundLoad()) this.isPostponed = true;
      else this.isInDoubt = true;
    }
    return (isUnsure, isForgotten) => {
      read.noteServerChange();
      uncache?.();
      this.isInDoubt ||= isUnsure && !isForgotten && !isFromLoad;
      if (--this.unsettled) return;
      if (this.isPostponed || this.isInDoubt) read.invalidate();
      this.reset();
    };
  }

  /** Shows an update. Returns the function that keeps it when its write succeeds, or else rolls it back. */
  add(update: Update): (isKept: boolean) => void {
    const { updates, frozen } = this;
    const content = this.read.model.content!;
    const loaded = content.loaded();
    let index = updates.length;
    while (index && updates[index - 1].callId > update.callId) index--;
    if (this.isBehind(update.callId)) this.doubt();
    // Run the function now, and not at the next render, so that an error in it fails the call that has made the update.
    if (frozen) {
      if (index === updates.length && update.inputs.includes(frozen.input)) frozen.value = this.run(update, frozen.value);
    } else if (loaded && update.inputs.includes(loaded.input))
      this.run(update, this.pass(updates.slice(0, index), loaded.input, loaded.value));
    updates.splice(index, 0, update);
    content.touch();
    return (isKept) => {
      update.hasSucceeded = isKept;
      if (isKept && this.isBehind(update.callId)) this.doubt();
      if (isKept) this.newestKept = Math.max(this.newestKept, update.callId);
      else this.takeBack(update);
      this.fold();
      if (this.updates.length <= Math.max(MANY_UPDATES, 4 * (this.frozen?.lag ?? 0))) this.thaw();
    };
  }

  doubt(): void {
    this.isInDoubt = true;
  }

  get hasUnsettled(): boolean {
    return this.unsettled > 0;
  }

  /** Has the model load again when the last unsettled write has ended. */
  reloadAfterwards(): void {
    this.isPostponed ||= this.hasUnsettled;
  }

  noteStart(): void {
    this.isInDoubt ||= this.unsettled > 0;
    for (const update of this.updates) update.isInNextResult = update.hasSucceeded;
  }

  /** A load has ended. `isReplaced` says that its result is now the loaded value. */
  noteEnd(hasStoredResult: boolean): void {
    this.thaw();
    if (hasStoredResult) this.drop((update) => update.isInNextResult);
    this.fold();
  }

  /** The app is about to give the model a value. `run` is the body that does so, if that is known. */
  noteSet(input: unknown, value: unknown, run?: Run): void {
    const writeIds = writeIdsAbove(run);
    const own = this.noteOwnAnswer(writeIds);
    this.newestKept = Math.max(this.newestKept, own);
    this.thaw();
    // A value that a write's own body sets is the server's answer. It replaces that write's updates, and newer writes' updates stay on top.
    if (own) this.drop((update) => (update.hasSucceeded ? update.callId <= own : writeIds.includes(update.callId)));
    else this.drop((update) => update.hasSucceeded);
    // After a plain `await`, the answer of a write cannot be told from any other `set`. The write's update would hide that answer for good, so reload.
    if (!own && this.show(input, value) !== value) this.doubt();
  }

  /** The app is about to edit one row of a list. If an update of a succeeded write, or of the editing body's own write, would hide the edit, the edit goes on top too. */
  noteEdit(run: Run | undefined, edit: Edit): void {
    const writeIds = writeIdsAbove(run);
    const own = this.noteOwnAnswer(writeIds);
    const loaded = this.updates.length && this.read.model.content!.loaded();
    if (!loaded) return;
    this.thaw();
    this.show(loaded.input, loaded.value);
    const { updates } = this;
    const colliding = updates.filter(({ last, inputs }) => inputs.includes(loaded.input) && edit.collidesWith(last!));
    if (!own && colliding.some(({ hasSucceeded }) => !hasSucceeded)) this.doubt();
    const covering = colliding.filter((update) => (own ? update.callId <= own : update.hasSucceeded)).pop();
    if (!covering) return;
    const answered = colliding.filter(({ callId, hasSucceeded }) => !hasSucceeded && writeIds.includes(callId)).reverse();
    this.insertAfter(covering, loaded.input, edit.asUpdate(answered.map(({ last }) => last!)));
  }

  /**
   * For a resource's `update`. A push belongs beneath unsettled writes, but on top of those that have succeeded, and of the write whose
   * body makes it. If there is such an update here, adds `fn` after it, and returns true.
   */
  putOnTop(input: unknown, fn: Update['fn'], run: Run | undefined): boolean {
    const { updates } = this;
    const writeIds = writeIdsAbove(run);
    this.noteOwnAnswer(writeIds);
    const older = updates
      .filter(({ inputs, hasSucceeded, callId }) => inputs.includes(input) && (hasSucceeded || writeIds.includes(callId)))
      .pop();
    if (this.collidesWith(input, fn, writeIds)) this.doubt();
    if (!older) return false;
    this.thaw();
    this.insertAfter(older, input, fn);
    this.read.model.content!.touch();
    return true;
  }

  show<T>(input: unknown, value: T): T {
    const { frozen } = this;
    return (frozen && Object.is(frozen.input, input) ? frozen.value : this.pass(this.updates, input, value)) as T;
  }

  reset(): void {
    this.thaw();
    this.isPostponed = this.isInDoubt = false;
  }

  /**
   * The newest of these writes, whose body is storing its answer, or 0. If a newer write is already part of the loaded value, this older
   * answer overwrites it, so the model reloads.
   */
  private noteOwnAnswer(writeIds: number[]): number {
    const own = Math.max(0, ...writeIds);
    // Invalidate after the value is stored: `set` marks the resource as up to date, which would cancel the reload.
    if (own && this.isBehind(own)) afterAct.push(() => actApart(() => this.read.invalidate()));
    return own;
  }

  /** Whether a newer write has succeeded and is already part of the loaded value, so that a change of this older write would cover it. */
  private isBehind(callId: number): boolean {
    return callId < this.newestKept && !this.updates.some((update) => update.callId === this.newestKept);
  }

  /**
   * Whether a push and another call's unsettled update change the same thing, which shows in that their order matters. Only the server
   * knows which of the two came last, as when the user and a colleague move the same card.
   */
  private collidesWith(input: unknown, push: Update['fn'], ownIds: number[]): boolean {
    const loaded = this.read.model.content!.loaded();
    const unsettled = this.updates.filter(
      ({ hasSucceeded, callId, inputs }) => !hasSucceeded && !ownIds.includes(callId) && inputs.includes(input),
    );
    if (!unsettled.length || !loaded || !Object.is(loaded.input, input)) return false;
    const applyUnsettled = (value: unknown): unknown => unsettled.reduce((result, { fn }) => fn(result), value);
    try {
      return lenientKeyOf([applyUnsettled(push(loaded.value))]) !== lenientKeyOf([push(applyUnsettled(loaded.value))]);
    } catch {
      return true;
    }
  }

  /** Adds a change that the server has made already, on top of the update `older`. */
  private insertAfter(older: Update, input: unknown, fn: Update['fn']): void {
    const { callId, where } = older;
    this.updates.splice(this.updates.indexOf(older) + 1, 0, { callId, where, inputs: [input], fn, hasSucceeded: true });
  }

  private takeBack(update: Update): void {
    const { updates } = this;
    const loaded = updates.length > MANY_UPDATES && update !== updates[updates.length - 1] && this.read.model.content!.loaded();
    if (loaded) {
      // Gather rollbacks for one ms for each update, so that running all updates again takes only a small share of the time.
      this.frozen ??= {
        input: loaded.input,
        value: this.show(loaded.input, loaded.value),
        lag: 0,
        stopTimer: startTimer(updates.length, () => actApart(() => this.thaw())),
      };
      this.frozen.lag++;
    } else this.thaw();
    this.drop((each) => each === update);
  }

  private thaw(): void {
    if (!this.frozen) return;
    this.frozen = void this.frozen.stopTimer();
    this.read.model.content!.touch();
  }

  private drop(test: (update: Update) => unknown): void {
    if (!this.updates.some(test)) return;
    this.updates = this.updates.filter((update) => !test(update));
    this.read.model.content!.touch();
  }

  /** Makes the updates of succeeded writes part of the loaded value. Not during a load, whose result may lack them, and so needs them on top. */
  private fold(): void {
    const { updates, read } = this;
    if (read.loading || !updates[0]?.hasSucceeded) return;
    const unsettled = updates.findIndex((update) => !update.hasSucceeded);
    const done = updates.splice(0, unsettled < 0 ? updates.length : unsettled);
    const loaded = read.model.content!.loaded();
    const value = loaded && this.pass(done, loaded.input, loaded.value);
    if (value !== loaded?.value) safely(() => read.model.content!.store(value));
  }

  private pass(updates: Update[], input: unknown, value: unknown): unknown {
    for (const update of updates) {
      if (!update.inputs.includes(input)) continue;
      if (!update.last || !Object.is(update.last[0], value)) {
        // If an update throws for a newly loaded value, the error is reported once, and that value is shown without the update.
        const before = update.last;
        safely(() => this.run(update, value));
        if (update.last === before) update.last = [value, value];
      }
      value = update.last![1];
    }
    return value;
  }

  private run(update: Update, input: unknown): unknown {
    const { fn, where } = update;
    const output = applyUpdate(where, fn, input);
    this.read.model.content!.check?.(output, where, !update.last);
    update.last = [input, output];
    return output;
  }
}
