import type { Run } from '../engine/run';
import { actApart, afterAct } from '../reactive/act';
import { applyUpdate } from '../reads/model';
import type { Read } from '../reads/read';
import { startTimer } from '../support/clock';
import { safely } from '../support/errors';
import { lenientKeyOf } from '../support/keys';
import { writesAbove } from './body-assignments';

/**
 * Rolling back one update means running all later updates again. While a model has more updates than this, rollbacks are
 * collected for a short time and shown together, since refusing each of n writes to a list of n rows would otherwise take cubic
 * time.
 */
const MANY_UPDATES = 48;

/** A resource's value or a list's rows, before and after one optimistic update. */
export type Difference = [before: unknown, after: unknown];

/** A list's `insert`, `update` or `remove` of one row. */
export interface Edit {
  /**
   * Whether the optimistic update that made this difference has changed the edited row, or has added a draft that may be that
   * row.
   */
  collidesWith(difference: Difference, hasSucceeded?: boolean): boolean;
  /**
   * The edit as a function from rows to rows, to run on top of optimistic updates. If the body of a write makes the edit, `own`
   * has the differences of that write's colliding updates, so that the saved row can take the place of its draft.
   */
  asUpdate(own: Difference[]): (value: unknown) => unknown;
}

/**
 * A function that is applied on top of a model's loaded value: one from `change(model, fn)`, or a push or row edit that has to
 * show on top of such a function.
 */
export interface Update {
  /** The id of the call that has made the update. A push or row edit has the id of the update that it was put on top of. */
  readonly callId: number;
  /**
   * The inputs that the update is for, such as the id of the book that a resource showed. It does not touch the value of any
   * other input.
   */
  readonly inputs: unknown[];
  readonly fn: (value: unknown) => unknown;
  readonly where: string;
  hasSucceeded?: boolean;
  /**
   * Whether the newest load began after the write had succeeded. That load's result includes the change, so the update is dropped
   * when the result is stored.
   */
  isInNextResult?: boolean;
  /** What `fn` was last given and what it returned, so that it runs again only for another value. */
  last?: Difference;
}

/** The ids of the unsettled `@optimistic` calls whose own body is this run, or in whose body this run's call is nested. */
function writeIdsAbove(run: Run | undefined): number[] {
  return writesAbove(run).map(({ callId }) => callId);
}

/**
 * Keeps track of the `@optimistic` calls that affect one resource, list or poll. It shows their updates on top of the loaded
 * value, and makes the model load again after the last of them, if a load was postponed or the data is in doubt.
 */
export class PendingWrites {
  /**
   * Sorted by `callId`, oldest first. The update of a write that has succeeded stays here until it is part of the loaded value.
   */
  private updates: Update[] = [];
  private unsettled = 0;
  /** Whether a load was put off or aborted because of the writes, and so has to be made when the last of them has ended. */
  private isPostponed = false;
  /**
   * Whether what shows may differ from the server's data, as when a write has failed or a load has overlapped one. The model then
   * loads again when the last write has ended.
   */
  private isInDoubt = false;
  /** The id of the newest call whose update has been kept, or whose body has given the server's answer to the model's `set`. */
  private newestKept = 0;
  /**
   * Set while rollbacks are being collected to be shown together (see `MANY_UPDATES`). `value` stays on screen meanwhile, and
   * `lag` counts the rollbacks that it does not show yet.
   */
  private frozen: { readonly input: unknown; value: unknown; lag: number; readonly stopTimer: () => void } | undefined;

  private constructor(private readonly read: Read) {}

  static of(read: Read): PendingWrites {
    return (read.writes ??= new PendingWrites(read));
  }

  /**
   * Notes that a write begins, and returns the function to call when it ends. There, `isUnsure` says that the server's data may
   * differ from what shows, so that the model must reload, unless `isForgotten` says that a reset came after the write began.
   * With `isFromLoad`, the model's own loader has made the write. That causes no reload, which would make the write again,
   * without end.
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

  /**
   * Whether the server's answer to this write may lack a change that it would cover: a push that has come during the write, or an
   * older write that the server has not answered yet, and so may carry out later.
   */
  mayBeOutdated(callId: number): boolean {
    return this.read.pushedAt >= callId || this.updates.some((update) => !update.hasSucceeded && update.callId < callId);
  }

  /** Whether the run is the body of an unsettled `@optimistic` call, or is nested in one. */
  isPartOfWrite(run: Run | undefined): boolean {
    return writesAbove(run).length > 0;
  }

  /** Asks for a load when the last unsettled write has ended. Does nothing if no write is unsettled. */
  reloadAfterwards(): void {
    this.isPostponed ||= this.hasUnsettled;
  }

  noteStart(): void {
    this.isInDoubt ||= this.unsettled > 0;
    for (const update of this.updates) update.isInNextResult = update.hasSucceeded;
  }

  /** A load has ended. If its result is now the loaded value, drops the updates that the result already includes. */
  noteEnd(hasStoredResult: boolean): void {
    this.thaw();
    if (hasStoredResult) this.drop((update) => update.isInNextResult);
    this.fold();
  }

  /**
   * Call it before the app replaces the loaded value, by a resource's `set` or a list's `results`. Drops the updates that the new
   * value makes obsolete. `run` is the body that gives the value, if that is known.
   */
  noteSet(input: unknown, value: unknown, run?: Run): void {
    const writeIds = writeIdsAbove(run);
    const own = this.noteOwnAnswer(writeIds);
    this.newestKept = Math.max(this.newestKept, own);
    this.thaw();
    // A value that a write's own body sets is the server's answer. It replaces that write's updates, and newer writes' updates stay on top.
    if (own) this.drop((update) => (update.hasSucceeded ? update.callId <= own : writeIds.includes(update.callId)));
    else this.drop((update) => update.hasSucceeded);
    // After a plain `await`, a write's body that stores its answer cannot be told from any other `set`. The write's update would
    // cover that answer for good, so reload.
    if (!own && this.show(input, value) !== value) this.doubt();
  }

  /**
   * Call it before the app edits one loaded row of a list. An optimistic update of the same row would cover the edit. If that
   * update's write has succeeded, or is no newer than the write whose body is editing, the edit is made again on top of the
   * update. If code outside any write edits a row that an unsettled write has changed, the list reloads after the writes.
   */
  noteEdit(run: Run | undefined, edit: Edit): void {
    const writeIds = writeIdsAbove(run);
    const own = this.noteOwnAnswer(writeIds);
    if (!this.updates.length) return;
    const content = this.read.model.content!;
    const [loaded, [input]] = [content.loaded(), content.inputs()];
    // Until the first page of these criteria has come, nothing shows which rows an update changes. So any may cover the edit.
    const last =
      loaded?.input !== input && this.updates.filter((update) => update.hasSucceeded && update.inputs.includes(input)).pop();
    if (last) this.insertAfter(last, input, edit.asUpdate([]));
    if (!loaded) return;
    this.thaw();
    this.show(loaded.input, loaded.value);
    const { updates } = this;
    const colliding = updates.filter(
      ({ last, inputs, hasSucceeded }) => inputs.includes(loaded.input) && edit.collidesWith(last!, hasSucceeded),
    );
    if (!own && colliding.some(({ hasSucceeded }) => !hasSucceeded)) this.doubt();
    const covering = colliding.filter((update) => (own ? update.callId <= own : update.hasSucceeded)).pop();
    if (!covering) return;
    const answered = colliding.filter(({ callId, hasSucceeded }) => !hasSucceeded && writeIds.includes(callId)).reverse();
    this.insertAfter(covering, loaded.input, edit.asUpdate(answered.map(({ last }) => last!)));
  }

  /**
   * Finds the place for a push, which is the `fn` given to a resource's `update`. It belongs beneath the updates of unsettled
   * writes, but on top of those that have succeeded, and of the write whose body makes the push. If there is an update to go on
   * top of, adds `fn` after it and returns true. On false, the caller must apply `fn` to the loaded value.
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
   * A body is storing the server's answer, and `writeIds` are the writes that it is part of. Returns the newest id, or 0 if there
   * is none. If a still newer write is already part of the loaded value, or the answer may lack a push or an older write, the
   * answer could overwrite newer data, so this also schedules a reload.
   */
  private noteOwnAnswer(writeIds: number[]): number {
    const own = Math.max(0, ...writeIds);
    // Invalidate after the value is stored: `set` marks the resource as up to date, which would cancel the reload.
    if (own && (this.isBehind(own) || this.mayBeOutdated(Math.min(...writeIds))))
      afterAct.push(() => actApart(() => this.read.invalidate()));
    return own;
  }

  /** Whether a newer write has succeeded and is already part of the loaded value, so that a change of this older write would cover it. */
  private isBehind(callId: number): boolean {
    return callId < this.newestKept && !this.updates.some((update) => update.callId === this.newestKept);
  }

  /**
   * Whether a push changes the same data as the unsettled updates of other calls than `ownIds`. The test is whether applying the
   * push first or last gives different values. Only the server knows which came last, as when the user and a colleague move the
   * same card.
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

  /**
   * Adds a push or row edit right after the update `older`. The server has made that change already, so it is never rolled back.
   */
  private insertAfter(older: Update, input: unknown, fn: Update['fn']): void {
    const { callId, where } = older;
    this.updates.splice(this.updates.indexOf(older) + 1, 0, { callId, where, inputs: [input], fn, hasSucceeded: true });
  }

  private takeBack(update: Update): void {
    const { updates } = this;
    const loaded = updates.length > MANY_UPDATES && update !== updates[updates.length - 1] && this.read.model.content!.loaded();
    if (loaded) {
      // Collect rollbacks for as many ms as there are updates, so that running all updates again takes only a small share of the
      // time.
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

  /**
   * Makes the updates of succeeded writes part of the loaded value, from the oldest up to the first that is unsettled. Does
   * nothing during a load, whose result may lack those changes, and so needs the updates on top.
   */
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
