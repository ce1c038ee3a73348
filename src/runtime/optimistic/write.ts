import type { Call } from '../engine/call';
import { callsAbove } from '../engine/nesting';
import { wrappedFunctions } from '../engine/stack';
import { loadCalls } from '../reads/loads';
import { readOf, type Read } from '../reads/read';
import type { Ledger } from '../state/ledger';
import type { Member } from '../state/member';
import { safely } from '../support/errors';
import { entryOf, type AnyFunction } from '../support/values';
import { catchUp, fileUnder, type Watched } from './body-writes';
import { CollectionOrder, kindOfCollection, tidyAfter, type Collection, type Position } from './collections';
import type { History } from './history';
import { OverlappedLoads } from './overlapped-loads';
import { PendingWrites } from './pending-writes';
import { historyOfSignal, isUnobservable, Property, type Signal } from './properties';

/** One change of one call. */
interface Made {
  readonly end: (isKept: boolean) => unknown;
  /** The read that it updates, or the collection that it adds to, at `position`. */
  readonly of?: Read | CollectionOrder;
  readonly position?: Position;
  /** Whether `confirm` has put another in its place. */
  isReplaced?: boolean;
}

/** The warnings that each member has been given. */
const warned = new WeakMap<Member, Set<string>>();
const UNOBSERVABLE =
  'which nothing can observe. For what a resource or list has loaded, use change(read, update); otherwise make it observable';

/** All that one `@optimistic` has changed for one call, and the reads and loaders that this affects. */
export class Write {
  readonly histories = new Set<History>();
  readonly silent = new Set<Watched>();
  private readonly made: Made[] = [];
  /** While `confirm` runs: the changes of `apply` that it may yet replace, by what they are of. */
  private readonly replaceable = new Map<unknown, Made[]>();
  /** Each with the inputs that it had when the call came to it. */
  private readonly reads = new Map<Read, unknown[]>();
  private readonly releases: ((isUnsure: boolean, isForgotten: boolean) => void)[] = [];
  private affectsLoader = false;

  constructor(
    private readonly call: Call,
    private readonly where: string,
  ) {
    fileUnder(call, this);
  }

  get order(): number {
    return this.call.id;
  }

  setSignal(signal: Signal<unknown>, value: unknown): void {
    const history = historyOfSignal(signal);
    this.record(history, value);
    this.silent.add(history);
  }

  setProperty(object: object, name: PropertyKey, value: unknown): void {
    const property = Property.of(object, name);
    this.record(property.history, value);
    if (!property.tellsOfWrites) this.silent.add(property.history);
    if (isUnobservable(object, name)) this.warnOfPlainData(`'${String(name)}' of a plain object`);
  }

  put(collection: Collection, item: unknown, value: unknown, index?: number): void {
    const collectionOrder = this.orderOf(collection);
    const changed = collectionOrder.changedItemFor(item);
    const positions = changed.read();
    if (positions.length)
      return this.record(
        changed.history,
        Object.is(positions[0].value, value) ? positions : changed.newPosition(value, positions[0]),
      );
    const standIn = this.replaceable.get(collectionOrder)?.pop();
    if (standIn) standIn.isReplaced = true;
    const [position] = changed.newPosition(value, index ?? standIn?.position);
    this.record(changed.history, [position], { of: collectionOrder, position });
  }

  remove(collection: Collection, item: unknown): void {
    const collectionOrder = this.orderOf(collection);
    const changed = collectionOrder.changedItemFor(item);
    // First, so that it is last when the changes are ended.
    this.onUndo(() => {
      if (this.affectsLoader || this.call.registration.isForgotten || !collectionOrder.isAstray(item)) return;
      this.warn(
        'astray',
        'cannot tell whether an item that it has removed belongs in the new collection of that field. Use change.affects(target, loader), or a list',
      );
    });
    this.record(changed.history, []);
  }

  update(read: Read, fn: AnyFunction): void {
    const inputs = this.affect(read);
    // First, so that the new update is not tried on top of them.
    for (const made of this.replaceable.get(read)?.splice(0) ?? []) made.end(!(made.isReplaced = true));
    this.made.push({ end: PendingWrites.of(read).add({ order: this.order, inputs, fn, where: this.where }), of: read });
  }

  /** Returns the inputs that its updates of the read are about. */
  affect(read: Read): unknown[] {
    return entryOf(this.reads, read, () => {
      const { call } = this;
      const inputs = read.model.content?.inputs() ?? [];
      // In `confirm`, or after a wait in a queue, the read may be about something else than when the call was made.
      const isLate = call.phase !== 'starting';
      const hasSwitched = isLate && read.switchedAt >= call.id;
      const writes = PendingWrites.of(read);
      this.releases.push(writes.begin(loadCalls.all([call, ...call.callers]).some((load) => readOf(load) === read)));
      if (hasSwitched || (isLate && read.landedAt >= call.id)) writes.doubt();
      return hasSwitched ? [] : inputs;
    });
  }

  affectLoader(ledger: Ledger): void {
    this.affectsLoader = true;
    this.releases.push(OverlappedLoads.beginWrite(ledger, [this.call, ...this.call.callers.flatMap(callsAbove)]));
  }

  onUndo(undo: () => unknown): void {
    this.made.push({ end: (isKept) => isKept || undo() });
  }

  /** The changes from now on are those of `confirm`. */
  beginConfirming(): void {
    catchUp([this]);
    for (const made of [...this.made].reverse()) entryOf(this.replaceable, made.of, () => []).push(made);
  }

  /** `isUnsure` says that the server may have something else than what now shows. */
  end(isKept: boolean, isUnsure: boolean): void {
    tidyAfter(() => {
      for (const { end, isReplaced } of this.made.splice(0).reverse()) safely(end, isKept && !isReplaced);
    });
    this.histories.clear();
    this.silent.clear();
    for (const release of this.releases) release(isUnsure, this.call.registration.isForgotten);
  }

  /** The body, or a write that it made, has outlived the call, so a request may have reached the server only now. */
  invalidateReads(): void {
    if (!this.call.registration.isForgotten) for (const read of this.reads.keys()) read.invalidate();
  }

  private record(history: History, value: unknown, more?: Partial<Made>): void {
    this.made.push({ end: history.add(this.order, value), ...more });
    this.histories.add(history);
  }

  private orderOf(collection: Collection): CollectionOrder {
    const { instance, args } = this.call;
    const own = [...this.replaceable.keys()].find((of) => of instanceof CollectionOrder && of.collection === collection) as
      CollectionOrder | undefined;
    const collectionOrder = own ?? CollectionOrder.of(collection, [instance, ...args]);
    if (collectionOrder.isUnobservable) this.warnOfPlainData(`a plain ${kindOfCollection(collection)}`);
    this.silent.add(collectionOrder);
    return collectionOrder;
  }

  /** A wrapped function is no part of a view-model, and may well work on plain data. */
  private warnOfPlainData(what: string): void {
    if (!wrappedFunctions.has(this.call.registration.ledger.owner.target as AnyFunction))
      this.warn('plain', `has changed ${what}, ${UNOBSERVABLE}`);
  }

  private warn(kind: string, text: string): void {
    const kinds = entryOf(warned, this.call.registration.ledger.member, () => new Set());
    if (!kinds.has(kind)) console.warn(`underway: ${this.where} ${text}`);
    kinds.add(kind);
  }
}
