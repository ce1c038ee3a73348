import type { Call } from '../engine/call';
import { callsAboveAny } from '../engine/nesting';
import { wrappedFunctions } from '../engine/stack';
import { loadCalls } from '../reads/loads';
import { readOf, type Read } from '../reads/read';
import type { Ledger } from '../state/ledger';
import type { Member } from '../state/member';
import { safely } from '../support/errors';
import { entryOf, type AnyFunction } from '../support/values';
import { attributeBodyTo, detectAssignments, type Watched } from './body-assignments';
import { CollectionOrder, reorderAfter, type Position } from './collections';
import { kindOfCollection, type Collection } from './entries';
import type { History } from './history';
import { OverlappedLoads } from './overlapped-loads';
import { PendingWrites } from './pending-writes';
import { historyOfSignal, isUnobservable, Property, type Signal } from './properties';
import { watchForCopies, type PatchedProperty } from './replaced-rows';

/** One change that a call has made. `end` keeps the change or rolls it back. */
interface AppliedChange {
  readonly end: (isKept: boolean) => unknown;
  /**
   * Set only for a change that `confirm` can replace: the resource or list that it updates, or the collection that it adds an
   * item to, at `position`.
   */
  readonly of?: Read | CollectionOrder;
  readonly position?: Position;
  /** Whether `confirm` has made a change instead of this one, which is then rolled back although the call has succeeded. */
  isReplaced?: boolean;
}

/** For each member: the kinds of warning that have been printed, so that each is printed once. */
const warned = new WeakMap<Member, Set<string>>();
const UNOBSERVABLE =
  'which nothing can observe. For what a resource or list has loaded, use change(read, update); otherwise make it observable';
const RELOAD = 'Name the member that loads them in change.affects(target, member), load again on failure, or use a PagedList';

/** Everything that one `@optimistic` decorator has changed for one call, and the models and loaders that the call affects. */
export class Write {
  /** The undo histories in which this call has a change. */
  readonly histories = new Set<History>();
  /**
   * The signals, collections and unobserved properties that this call has changed. To tell the body's assignments to them from
   * other code's, they are checked each time a generator or `@stoppable` body resumes or pauses.
   */
  readonly checkedEachStep = new Set<Watched>();
  private readonly changes: AppliedChange[] = [];
  /**
   * While `confirm` runs: the changes of `apply` that `confirm` may still replace, by the model or collection that they changed.
   */
  private readonly replaceable = new Map<unknown, AppliedChange[]>();
  /**
   * The models that this call affects, each with the inputs that the call's updates apply to: those that the model had when the
   * call first affected it, or none if its input had changed since the call was made.
   */
  private readonly reads = new Map<Read, unknown[]>();
  /** The functions that tell the affected models and loaders that this call has ended. */
  private readonly releases: ((isUnsure: boolean, isForgotten: boolean) => void)[] = [];
  /** The members that `change.affects` has named. */
  private readonly loaders: Ledger[] = [];
  private readonly patched: PatchedProperty[] = [];
  private isConfirming = false;

  constructor(
    private readonly call: Call,
    private readonly where: string,
  ) {
    attributeBodyTo(call, this);
  }

  get callId(): number {
    return this.call.id;
  }

  setSignal(signal: Signal<unknown>, value: unknown): void {
    const history = historyOfSignal(signal);
    this.record(history, value);
    this.checkedEachStep.add(history);
  }

  setProperty(object: object, name: PropertyKey, value: unknown): void {
    const property = Property.of(object, name);
    this.record(property.history, value);
    this.patched.push([object, name]);
    if (!property.reportsAssignments) this.checkedEachStep.add(property.history);
    if (isUnobservable(object, name)) this.warnOfPlainData(`'${String(name)}' of a plain object`);
  }

  put(collection: Collection, item: unknown, value: unknown, index?: number): void {
    const collectionOrder = this.orderOf(collection);
    const drafts = this.replaceable.get(collectionOrder);
    const changed = collectionOrder.changedItemFor(item, index !== undefined || !!drafts?.length);
    const positions = changed.get();
    if (positions.length)
      return this.record(
        changed.history,
        Object.is(positions[0].value, value) ? positions : changed.newPosition(value, positions[0]),
      );
    // In `confirm`, the saved row replaces the draft that `apply` added, and takes its position.
    const draft = drafts?.pop();
    if (draft) draft.isReplaced = true;
    const [position] = changed.newPosition(value, index ?? draft?.position);
    this.record(changed.history, [position], { of: collectionOrder, position });
  }

  remove(collection: Collection, item: unknown): void {
    const collectionOrder = this.orderOf(collection);
    const changed = collectionOrder.changedItemFor(item, true);
    // The last change is rolled back first. So this check is registered before the removal, in order to run after its rollback.
    if (changed.get().length) {
      this.onUndo(() => {
        if (!this.needsExactRollback || !collectionOrder.isInDoubt(changed)) return;
        this.warn(
          'removed',
          `cannot tell whether an item that it has removed belongs back in the collection, whose other items were replaced during the call. ${RELOAD}`,
        );
      });
    }
    this.record(changed.history, []);
  }

  update(read: Read, fn: AnyFunction): void {
    const inputs = this.affect(read);
    if (this.isConfirming && PendingWrites.of(read).mayBeOutdated(this.callId)) PendingWrites.of(read).doubt();
    // In `confirm`, first roll back the updates that `apply` made to this model, so that the new update gets the data without
    // them.
    for (const change of this.replaceable.get(read)?.splice(0) ?? []) change.end(!(change.isReplaced = true));
    this.changes.push({ end: PendingWrites.of(read).add({ callId: this.callId, inputs, fn, where: this.where }), of: read });
  }

  /** Tells a resource, list or poll that this call affects it. Returns the model's inputs that the call's updates apply to. */
  affect(read: Read): unknown[] {
    return entryOf(this.reads, read, () => {
      const { call } = this;
      const inputs = read.model.content?.inputs() ?? [];
      // In `confirm`, or after a wait in a queue, time has passed since the call was made. The model may have switched from book
      // 1 to book 2, which must not get this call's updates, or may have loaded data that already has them. In either of those
      // cases it reloads afterwards.
      const isLate = call.phase !== 'starting';
      const hasSwitched = isLate && read.switchedAt >= call.id;
      const writes = PendingWrites.of(read);
      this.releases.push(writes.begin(loadCalls.all([call, ...call.callers]).some((load) => readOf(load) === read)));
      if (hasSwitched || (isLate && read.landedAt >= call.id)) writes.doubt();
      return hasSwitched ? [] : inputs;
    });
  }

  affectLoader(ledger: Ledger): void {
    this.loaders.push(ledger);
    this.releases.push(OverlappedLoads.beginWrite(ledger, [this.call, ...callsAboveAny(this.call.callers)]));
  }

  onUndo(undo: () => unknown): void {
    this.changes.push({ end: (isKept) => isKept || undo() });
  }

  /** Call this just before `confirm` runs: from now on, a new change may replace one that `apply` has made. */
  beginConfirming(): void {
    this.isConfirming = true;
    detectAssignments([this]);
    for (const change of [...this.changes].reverse()) entryOf(this.replaceable, change.of, () => []).push(change);
  }

  /**
   * Keeps or rolls back all of the call's changes, newest first. `isUnsure` says that the server's data may differ from what
   * then shows, as after a timeout, so the affected models must reload.
   */
  end(isKept: boolean, isUnsure: boolean): void {
    const patched = this.patched.splice(0);
    let findCopied: (() => PropertyKey | undefined) | undefined;
    if (!isKept && patched.length && this.needsExactRollback) safely(() => (findCopied = watchForCopies(patched, this.owners)));
    reorderAfter(() => {
      for (const { end, isReplaced } of this.changes.splice(0).reverse()) safely(end, isKept && !isReplaced);
    });
    if (findCopied) safely(() => this.warnOfCopy(findCopied!()));
    this.histories.clear();
    this.checkedEachStep.clear();
    for (const release of this.releases) release(isUnsure, this.call.registration.isForgotten);
  }

  /**
   * Reloads the affected models, unless a reset has come since the call began. This is for a body, or a nested `@mustFinish`
   * call, that has ended after this call failed: its request may have reached the server after the reload which the failure
   * started.
   */
  invalidateReads(): void {
    if (!this.call.registration.isForgotten) for (const read of this.reads.keys()) read.invalidate();
  }

  /** The objects whose fields are searched for the collections and rows that this call has changed. */
  private get owners(): unknown[] {
    return [this.call.instance, ...this.call.args];
  }

  /**
   * Whether a wrong rollback would stay on screen, and so is worth a warning. It would not after a reset, or if a call of a
   * member named in `change.affects` is waiting to be repeated, and will replace the data.
   */
  private get needsExactRollback(): boolean {
    return !this.call.registration.isForgotten && !this.loaders.some(OverlappedLoads.hasAny);
  }

  private record(history: History, value: unknown, more?: Partial<AppliedChange>): void {
    this.changes.push({ end: history.add(this.callId, value), ...more });
    this.histories.add(history);
  }

  private orderOf(collection: Collection): CollectionOrder {
    const own = [...this.replaceable.keys()].find((of) => of instanceof CollectionOrder && of.collection === collection) as
      CollectionOrder | undefined;
    const collectionOrder = own ?? CollectionOrder.of(collection, this.owners);
    if (collectionOrder.isUnobservable) this.warnOfPlainData(`a plain ${kindOfCollection(collection)}`);
    this.checkedEachStep.add(collectionOrder);
    return collectionOrder;
  }

  /**
   * Warns of a change that MobX cannot observe. A function wrapped as `optimistic(fn, …)` gets no warning: it is not part of a
   * view-model, and may work on plain data on purpose.
   */
  private warnOfPlainData(what: string): void {
    if (!wrappedFunctions.has(this.call.registration.ledger.owner.target as AnyFunction))
      this.warn('plain', `has changed ${what}, ${UNOBSERVABLE}`);
  }

  private warnOfCopy(name: PropertyKey | undefined): void {
    if (name !== undefined)
      this.warn('copied', `cannot roll back '${String(name)}' in rows that were replaced by copies during the call. ${RELOAD}`);
  }

  private warn(kind: string, text: string): void {
    const kinds = entryOf(warned, this.call.registration.ledger.member, () => new Set());
    if (!kinds.has(kind)) console.warn(`underway: ${this.where} ${text}`);
    kinds.add(kind);
  }
}
