import type { Call } from '../engine/call';
import { targetWide, type Cause } from '../support/causes';
import type { CancelReason } from '../support/errors';
import type { Key } from '../support/keys';
import { keepShapeOf, nothing } from '../support/shapes';
import { KeyTallies, type KeyTally } from './key-tallies';
import type { Ledger } from './ledger';
import type { Place, Tally } from './tally';

/**
 * A call's place in one ledger. A call of `limit(coalesce(fn), 1)` counts for both wrapped functions, so it has a chain of
 * two registrations. Each method here acts on this registration and on the inner ones.
 */
export class Registration implements Place {
  previous: Place | undefined = undefined;
  next: Place | undefined = undefined;
  covers: Place['covers'] = undefined;
  /** Its place in the tally of its key, if the member has a `key` option. */
  ofKey: (Place & { readonly tally: KeyTally }) | undefined = undefined;
  /** Whether the call belongs to the time before a reset, so that its outcome and progress are not recorded. */
  isForgotten = false;

  constructor(
    readonly call: Call,
    readonly ledger: Ledger,
    readonly inner: Registration | undefined,
  ) {}

  /** This registration and the inner ones, outermost first. */
  get all(): Registration[] {
    return this.inner ? [this, ...this.inner.all] : [this];
  }

  /** The calls among which this one is older or newer: those of its key, or with no key, all of its member's. */
  get peers(): Tally {
    return this.ofKey?.tally ?? this.ledger;
  }

  /** Whether its target is closed, and so refuses the call. */
  get isShutOut(): boolean {
    const { closedBy, family } = this.ledger.owner;
    return !!closedBy && !family?.admits?.(this.call);
  }

  ledgerAt(level: number): Ledger {
    return level ? this.inner!.ledgerAt(level - 1) : this.ledger;
  }

  /** Why the call may not run at all, if there is a reason. */
  refusal(): Cause | undefined {
    const { member, owner } = this.ledger;
    if (this.isShutOut) return targetWide(owner.closedBy!);
    return member.refusal?.(owner.target, this.call.args) ?? this.inner?.refusal();
  }

  /** The call begins. `keyIndexes` says which of its keys each registration is filed under, or has -1. */
  enter(keys: Key[] | undefined, keyIndexes: number[], level: number): void {
    const { call, ledger } = this;
    ledger.enter(this);
    this.countCall(1);
    ledger.onCall?.(call);
    if (keys && keyIndexes[level] >= 0) {
      const tallies = (ledger.keys ??= new KeyTallies());
      const tally = tallies.open(keys[keyIndexes[level]]);
      tally.unended++;
      tallies.file(tally);
      this.ofKey = { call, tally, previous: undefined, next: undefined, covers: undefined };
      tally.enter(this.ofKey);
    }
    this.inner?.enter(keys, keyIndexes, level + 1);
  }

  countWork(running: number, queued: number): void {
    this.ledger.addWork(running, queued);
    this.ledger.owner.count(0, 0, running + queued);
    this.ofKey?.tally.addWork(running, queued);
    this.inner?.countWork(running, queued);
  }

  /** The body of `runner` has started, and will answer this call. */
  markStart(runner: Call): void {
    const { peers, call } = this;
    if (call.id >= peers.startedId) {
      peers.startedId = call.id;
      peers.runnerId = runner.id;
    }
    this.inner?.markStart(runner);
  }

  /** The call is settled. */
  leave(ok: boolean, outcome: unknown, cancelledAs: CancelReason | undefined): void {
    const isDropped = cancelledAs === 'dropped';
    if (!cancelledAs && !this.isForgotten && this.call.origin === 'app') this.record(ok, outcome);
    this.ledger.leave(this, isDropped);
    this.countCall(-1);
    this.ofKey?.tally.leave(this.ofKey, isDropped);
    this.inner?.leave(ok, outcome, cancelledAs);
  }

  /** The call is settled, and its bodies have ended. */
  end(): void {
    const { ofKey } = this;
    if (ofKey && !--ofKey.tally.unended) this.ledger.keys!.file(ofKey.tally);
    this.inner?.end();
  }

  /** Records a success or a failure. What a newer call has recorded stands, in whatever order the two have ended. */
  private record(ok: boolean, outcome: unknown): void {
    const { ledger, peers } = this;
    const { id } = this.call;
    const key = this.ofKey?.tally.key;
    if (ok && id > ledger.valueId) {
      ledger.valueId = id;
      ledger.value = outcome;
    }
    if (ok && id > peers.valueId) peers.valueId = id;
    if (id < peers.outcomeId) return;
    peers.outcomeId = id;

    // The member shows the failure of one key, which only a success of that key clears.
    const isSameKey = Object.is(ledger.failure?.key, key);
    // A newer call of this key may yet succeed. If this failure took the place of another key's, both would then be gone.
    const yields = ledger.hasError && !isSameKey && peers.unsettled.last!.call.id > id;
    if (ok ? isSameKey : !yields) ledger.failure = ok ? undefined : { error: outcome, key, laterCalls: 0 };
    if (peers !== ledger) peers.failure = ok ? undefined : { error: outcome, key, laterCalls: 0 };
  }

  private countCall(change: number): void {
    const { owner, member } = this.ledger;
    if (this.call.origin === 'app') owner.count(change, member.hooks.length ? change : 0, 0);
  }
}

keepShapeOf(new Registration(nothing, nothing, nothing));
