import type { Call } from '../engine/call';
import { callsAbove } from '../engine/nesting';
import type { Run } from '../engine/run';
import { seams } from '../engine/seams';
import { wrappedFunctions } from '../engine/stack';
import { loadCalls, readOf, type Read } from '../reads/read';
import type { Ledger } from '../state/ledger';
import type { Member } from '../state/member';
import { safely } from '../support/errors';
import { entryOf, type AnyFunction } from '../support/values';
import { presenceIn, type Collection, type Spot } from './collections';
import type { History } from './history';
import { OverlappedLoads } from './overlapped-loads';
import { PendingWrites, writeCalls } from './pending-writes';
import { historyOfProperty, isUnobservable } from './properties';

/** One change of one call. */
interface Made {
  readonly end: (isKept: boolean) => unknown;
  readonly history?: History;
  /** The read that it updates, or the collection that it adds to, at `spot`. */
  readonly of?: object;
  readonly spot?: Spot;
  /** Whether `confirm` has put another in its place. */
  isReplaced?: boolean;
}

const writesOf = new WeakMap<Call, Write[]>();
let unsettled = 0;
const warned = new WeakSet<Member>();

/** What a step of a generator body writes is known to be that call's, and so goes beneath the changes of newer calls. */
function watchStep(run: Run): (() => void) | undefined {
  if (!unsettled) return undefined;
  const orders = new Map<History, number>();
  for (const call of writeCalls.all([run])) {
    for (const history of writesOf.get(call)?.flatMap((write) => write.histories) ?? [])
      orders.set(history, Math.max(call.id, orders.get(history) ?? 0));
  }
  orders.forEach((_, history) => history.yieldToOthers());
  return () => orders.forEach((order, history) => safely(() => history.takeFromBody(order)));
}

/** All that one `@optimistic` has changed for one call, and the reads and loaders that this affects. */
export class Write {
  private readonly made: Made[] = [];
  /** What `apply` has changed, while `confirm` runs. */
  private own: Made[] = [];
  /** Each with the subjects that it had when the call came to it. */
  private readonly reads = new Map<Read, unknown[]>();
  private readonly releases: ((isUnsure: boolean, isForgotten: boolean) => void)[] = [];

  constructor(
    private readonly call: Call,
    private readonly where: string,
  ) {
    this.fileUnder(call);
    unsettled++;
    seams.step = watchStep;
  }

  get histories(): History[] {
    return this.made.flatMap(({ history }) => history ?? []);
  }

  /** What the body of this call writes is the answer to this write. */
  fileUnder(call: Call): void {
    entryOf(writesOf, call, () => []).push(this);
  }

  record(history: History, value: unknown, more?: Partial<Made>): void {
    this.made.push({ end: history.add(this.call.id, value), history, ...more });
  }

  setProperty(object: object, name: PropertyKey, value: unknown): void {
    this.record(historyOfProperty(object, name), value);
    const { member, owner } = this.call.entry.ledger;
    // A wrapped function is no part of a view-model, and may well work on plain data.
    if (!isUnobservable(object, name) || warned.has(member) || wrappedFunctions.has(owner.target as AnyFunction)) return;
    warned.add(member);
    console.warn(
      `underway: ${this.where} has changed '${String(name)}' of a plain object, which nothing can observe. ` +
        'For a row of a resource or list, use change(read, update); otherwise make it observable',
    );
  }

  put(collection: Collection, item: unknown, value: unknown, index?: number): void {
    const presence = presenceIn(collection, item);
    const spots = presence.spots();
    if (spots.length)
      return this.record(presence.history, Object.is(spots[0].value, value) ? spots : presence.newSpot(value, spots[0]));
    const standIn = this.own.find((made) => made.of === collection && !made.isReplaced);
    if (standIn) standIn.isReplaced = true;
    const [spot] = presence.newSpot(value, index ?? standIn?.spot);
    this.record(presence.history, [spot], { of: collection, spot });
  }

  remove(collection: Collection, item: unknown): void {
    this.record(presenceIn(collection, item).history, []);
  }

  update(read: Read, fn: AnyFunction): void {
    const subjects = this.hold(read);
    const writes = PendingWrites.of(read);
    // First, so that the new update is not tried on top of them.
    for (const made of this.own) if (made.of === read) made.end(!(made.isReplaced = true));
    this.made.push({ end: writes.add({ order: this.call.id, subjects, fn, where: this.where }), of: read });
  }

  /** Returns the subjects that its updates of the read are about. */
  hold(read: Read): unknown[] {
    return entryOf(this.reads, read, () => {
      const subjects = read.model.content?.subjects() ?? [];
      this.releases.push(PendingWrites.of(read).hold(loadCalls.all([this.call]).some((call) => readOf(call) === read)));
      return subjects;
    });
  }

  holdLoader(ledger: Ledger): void {
    this.releases.push(OverlappedLoads.hold(ledger, [this.call, ...this.call.callers.flatMap(callsAbove)]));
  }

  onUndo(undo: () => unknown): void {
    this.made.push({ end: (isKept) => isKept || undo() });
  }

  /** The changes from now on are those of `confirm`. */
  beginConfirming(): void {
    this.own = [...this.made];
  }

  /** `isUnsure` says that the server may have something else than what now shows. */
  end(isKept: boolean, isUnsure: boolean): void {
    unsettled--;
    for (const { end, isReplaced } of this.made.splice(0).reverse()) safely(end, isKept && !isReplaced);
    for (const release of this.releases) release(isUnsure, this.call.entry.isForgotten);
  }

  /** The body has run on after its call was cancelled, so its request may have reached the server only now. */
  invalidateReads(): void {
    if (!this.call.entry.isForgotten) for (const read of this.reads.keys()) read.invalidate();
  }
}
