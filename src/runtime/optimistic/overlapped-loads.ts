import { calleeOf, startCall, type Call } from '../engine/call';
import { nextMoment } from '../engine/moments';
import { withEachCall } from '../engine/scope';
import { markFresh } from '../reads/freshness';
import { beginLoad } from '../reads/loads';
import { callsIn, ledgersIn } from '../selection/select';
import type { Ledger } from '../state/ledger';
import { causeOf } from '../support/causes';
import { isCancellation } from '../support/errors';
import type { Key } from '../support/keys';
import { entryOf, noop } from '../support/values';

const overlaps = new WeakMap<Ledger, OverlappedLoads>();

/**
 * Whether this call is under `@latestOnly` with a `group`, and another member of that group has been called since, with the same
 * key if there is one. If `search()` has followed `load()`, repeating `load()` would replace the search results that the user now
 * wants.
 */
function isSuperseded({ id, registration: { ledger, ofKey } }: Call): boolean {
  const group = ledger.member.layers.find((layer) => layer.supersedes)?.group?.id;
  return ledgersIn(group ? [ledger.owner] : []).some((other) => {
    const tally = ofKey ? other.keys?.get(ofKey.tally.key) : other;
    const newestId = Math.max(tally?.startedId ?? 0, tally?.unsettled.last?.call.id ?? 0);
    return other !== ledger && newestId > id && other.member.layers.some((layer) => layer.group?.id === group);
  });
}

/**
 * Implements `change.affects(target, 'load')`. A call of `load` that overlaps a write may fetch data from before the write. Its
 * body stores that data itself, which the toolkit cannot prevent, so the call is repeated once the writes have ended.
 */
export class OverlappedLoads {
  /** For each key, the newest call that overlapped a write. It is repeated unless it was cancelled or superseded. */
  private newest = new Map<Key, { call: Call; isCancelled?: boolean }>();
  /** How many things the repeats still wait for: unsettled writes, loads in flight, and an earlier repeat. */
  private waitCount = 0;
  /** The moment at which the last write ended. A repeated call accepts no cached or shared result from before then. */
  private notBefore = 0;
  /** The last repeat that was started while others still waited their turn. `note` must not take it for a new call by the app. */
  private repeating: Call | undefined;

  private constructor(private readonly ledger: Ledger) {
    ledger.onCall = (call) => this.note(call);
    ledger.onReset = (only) => this.forget(only);
  }

  /**
   * Notes that an `@optimistic` write affects the loading member of `ledger`, and returns the function to call when the write
   * ends. `callers` are the write and the calls in which it is nested. A load among them is not repeated: it made the write, so
   * repeating it would write again, without end.
   */
  static beginWrite(ledger: Ledger, callers: Call[]): () => void {
    const loads = entryOf(overlaps, ledger, () => new OverlappedLoads(ledger));
    for (const call of callsIn([ledger])) if (!callers.includes(call)) loads.note(call);
    loads.waitCount++;
    return () => {
      loads.notBefore = nextMoment();
      // Wait for the loads in flight, or their old data could arrive after the repeat's and overwrite it. There is no need to
      // wait under `@latestOnly`, where the repeat cancels them.
      for (const call of callsIn([ledger])) {
        if (call.origin !== 'app' || call.route.has('supersedes')) continue;
        loads.waitCount++;
        call.afterSettling(() => loads.release());
      }
      loads.release();
    };
  }

  /**
   * Whether `newest` holds a call of this member: one that has overlapped a write, and whose turn to be repeated has not come
   * yet.
   */
  static hasAny(this: void, ledger: Ledger): boolean {
    return !!overlaps.get(ledger)?.newest.size;
  }

  private note(call: Call): void {
    if (call.origin !== 'app' || call === this.repeating || call.registration.isForgotten) return;
    const key = call.keys?.find((each) => each !== undefined);
    let before = this.newest.get(key);
    if (before && before.call.id >= call.id) return;
    const own = { call, isCancelled: false };
    this.newest.set(key, own);
    call.afterSettling((ok, error) => {
      own.isCancelled = !ok && isCancellation(error);
      // A call that `@dropWhileBusy` has dropped loaded nothing, so the call before it is still the one to repeat.
      if (before && isCancellation(error) && error.reason === 'dropped' && this.newest.get(key) === own)
        this.newest.set(key, before);
      before = undefined;
    });
  }

  /**
   * For a `reset` of the member, or with `only`, of one key. The calls from before it are not repeated, since that would bring
   * back the data which the reset has cleared.
   */
  private forget(only: { key: Key } | undefined): void {
    for (const [key, { call }] of this.newest) {
      if (!only || call.registration.all.some(({ ofKey }) => ofKey && Object.is(ofKey.tally.key, only.key)))
        this.newest.delete(key);
    }
  }

  /**
   * Ends one of the waits that `waitCount` counts, and after the last one repeats the loads. It does so in a microtask: if
   * `cancel(vm)` or `reset(vm)` has ended the write, that same operation must first reach the loader, whose calls are then not
   * repeated.
   */
  private release(): void {
    const { ledger } = this;
    void Promise.resolve().then(() => {
      if (--this.waitCount) return;
      const due = [...this.newest].filter(([, { call, isCancelled }]) => !isCancelled && !isSuperseded(call));
      due.sort(([, a], [, b]) => a.call.id - b.call.id);
      // Calls of a member with a `key` are all repeated at once. Without one, they may all store their results in the same
      // field, so they are repeated one after another, oldest first.
      const now = due.splice(0, due[0]?.[1].call.registration.ofKey ? Infinity : 1);
      this.newest = new Map(due);
      if (!due.length) {
        overlaps.delete(ledger);
        ledger.onCall = ledger.onReset = undefined;
      }
      for (const [, { call }] of now) this.repeat(call);
    });
  }

  /**
   * Makes the call again. The repeat skips its own member's cache. The calls nested in it may use theirs, but only for results
   * from after the write.
   */
  private repeat(call: Call): void {
    const onCall = (again: Call): void => {
      beginLoad(again, { notBefore: this.notBefore });
      markFresh(again);
      if (!this.newest.size) return;
      this.repeating = again;
      this.waitCount++;
      again.afterSettling((ok, error) => {
        if (causeOf(ok || error)?.isTargetWide) this.newest.clear();
        this.release();
      });
    };
    withEachCall(onCall, () => startCall(calleeOf(call), call.self, call.args)).catch(noop);
  }
}
