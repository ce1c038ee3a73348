import type { Run } from '../engine/run';
import { actApart, afterAct } from '../reactive/act';
import { applyUpdate } from '../reads/model';
import type { Read } from '../reads/read';
import { startTimer } from '../support/clock';
import { safely } from '../support/errors';
import { writesAbove } from './body-assignments';

/** With more updates than this, one that ends does not have all later ones run again at once, which would take cubic time. */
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
  /** The id of its call. */
  readonly order: number;
  readonly inputs: unknown[];
  readonly fn: (value: unknown) => unknown;
  readonly where: string;
  hasSucceeded?: boolean;
  /** Whether a load has begun since its success, whose result will have it. */
  isLoading?: boolean;
  /** What `fn` was last given, and what it gave. */
  last?: Difference;
}

/** The ids of the unsettled writes whose body this run is a part of. Several calls may share one run. */
function ordersAbove(run: Run | undefined): number[] {
  return writesAbove(run).map(({ callId }) => callId);
}

/** The writes that affect one resource, list or poll: their updates, and the loads that they put off. */
export class PendingWrites {
  /** In call order. */
  private updates: Update[] = [];
  private unsettled = 0;
  private isPutOff = false;
  /** Whether what is loaded may differ from what the server has once the writes have ended. */
  private isInDoubt = false;
  /** The id of the newest call whose update has succeeded, or whose body has stored its answer. */
  private newestKept = 0;
  /** While updates are taken back or replaced in groups: what shows meanwhile, and how many that lags behind. */
  private frozen: { readonly input: unknown; value: unknown; lag: number; readonly stopTimer: () => void } | undefined;

  private constructor(private readonly read: Read) {}

  static of(read: Read): PendingWrites {
    return (read.writes ??= new PendingWrites(read));
  }

  /**
   * Returns the function that ends a write; `isUnsure` says that it may or may not have reached the server.
   * If the read's own load has made the write, the two do not count as overlapping, or each would bring the other on without end.
   */
  begin(isFromLoad: boolean): (isUnsure: boolean, isForgotten: boolean) => void {
    const { read } = this;
    const uncache = read.model.content?.prepareUncaching?.();
    this.unsettled++;
    if (read.loading && !isFromLoad) {
      if (read.postponeRepeat()) this.isPutOff = true;
      else this.isInDoubt = true;
    }
    return (isUnsure, isForgotten) => {
      read.noteServerChange();
      uncache?.();
      this.isInDoubt ||= isUnsure && !isForgotten && !isFromLoad;
      if (--this.unsettled) return;
      if (this.isPutOff || this.isInDoubt) read.invalidate();
      this.reset();
    };
  }

  /** Returns the function that ends the update, as kept or as undone. */
  add(update: Update): (isKept: boolean) => void {
    const { updates, frozen } = this;
    const content = this.read.model.content!;
    const loaded = content.loaded();
    let index = updates.length;
    while (index && updates[index - 1].order > update.order) index--;
    if (this.isBehind(update.order)) this.doubt();
    // Now, so that a mistake fails the call that has made it.
    if (frozen) {
      if (index === updates.length && update.inputs.includes(frozen.input)) frozen.value = this.run(update, frozen.value);
    } else if (loaded && update.inputs.includes(loaded.input))
      this.run(update, this.pass(updates.slice(0, index), loaded.input, loaded.value));
    updates.splice(index, 0, update);
    content.touch();
    return (isKept) => {
      update.hasSucceeded = isKept;
      if (isKept && this.isBehind(update.order)) this.doubt();
      if (isKept) this.newestKept = Math.max(this.newestKept, update.order);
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
    this.isPutOff ||= this.hasUnsettled;
  }

  noteStart(): void {
    this.isInDoubt ||= this.unsettled > 0;
    for (const update of this.updates) update.isLoading = update.hasSucceeded;
  }

  noteEnd(isReplaced: boolean): void {
    this.thaw();
    if (isReplaced) this.drop((update) => update.isLoading);
    this.fold();
  }

  noteSet(input: unknown, value: unknown, run?: Run): void {
    const orders = ordersAbove(run);
    const own = this.ownOrderOf(orders);
    this.newestKept = Math.max(this.newestKept, own);
    this.thaw();
    // From a write's own body it is the server's answer, which takes the place of that call's updates, and goes beneath newer ones.
    if (own) this.drop((update) => (update.hasSucceeded ? update.order <= own : orders.includes(update.order)));
    else this.drop((update) => update.hasSucceeded);
    // From anywhere else it may be that answer too, as after a plain `await`, and the guess would hide it for good.
    if (!own && this.show(input, value) !== value) this.doubt();
  }

  noteEdit(run: Run | undefined, edit: Edit): void {
    const orders = ordersAbove(run);
    const own = this.ownOrderOf(orders);
    const loaded = this.updates.length && this.read.model.content!.loaded();
    if (!loaded) return;
    this.thaw();
    this.show(loaded.input, loaded.value);
    const { updates } = this;
    const colliding = updates.filter(({ last, inputs }) => inputs.includes(loaded.input) && edit.collidesWith(last!));
    if (!own && colliding.some(({ hasSucceeded }) => !hasSucceeded)) this.doubt();
    const hidden = colliding.filter((update) => (own ? update.order <= own : update.hasSucceeded)).pop();
    if (!hidden) return;
    const answered = colliding.filter(({ order, hasSucceeded }) => !hasSucceeded && orders.includes(order)).reverse();
    this.insertAfter(hidden, loaded.input, edit.asUpdate(answered.map(({ last }) => last!)));
  }

  /**
   * For a resource's `update`. A push belongs beneath unsettled writes, but on top of those that have succeeded, and of the write whose
   * body makes it. If there is such an update here, adds `fn` after it, and returns true.
   */
  putOnTop(input: unknown, fn: Update['fn'], run: Run | undefined): boolean {
    const { updates } = this;
    const orders = ordersAbove(run);
    this.ownOrderOf(orders);
    const older = updates
      .filter(({ inputs, hasSucceeded, order }) => inputs.includes(input) && (hasSucceeded || orders.includes(order)))
      .pop();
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
    this.isPutOff = this.isInDoubt = false;
  }

  /** The newest of a body's writes, or 0. Its answer may be older than a write that has become part of the value. */
  private ownOrderOf(orders: number[]): number {
    const own = Math.max(0, ...orders);
    // Afterwards, or the `set` would count as the load that is owed.
    if (own && this.isBehind(own)) afterAct.push(() => actApart(() => this.read.invalidate()));
    return own;
  }

  /** Whether a newer write has succeeded, and its update is no longer here to go on top. */
  private isBehind(order: number): boolean {
    return order < this.newestKept && !this.updates.some((update) => update.order === this.newestKept);
  }

  /** Adds a change that the server has made already. */
  private insertAfter(older: Update, input: unknown, fn: Update['fn']): void {
    const { order, where } = older;
    this.updates.splice(this.updates.indexOf(older) + 1, 0, { order, where, inputs: [input], fn, hasSucceeded: true });
  }

  private takeBack(update: Update): void {
    const { updates } = this;
    const loaded = updates.length > MANY_UPDATES && update !== updates[updates.length - 1] && this.read.model.content!.loaded();
    if (loaded) {
      // A ms for each update, so that the time spent on running them all again stays a small share.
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

  /** With no load in flight, every later one will have the writes that have succeeded. So their updates can join the loaded value. */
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
        // One that throws for a later value is reported once, and left out.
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
