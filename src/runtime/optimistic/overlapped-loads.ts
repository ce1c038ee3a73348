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

/** Whether a newer call of another member has come to the `@latestOnly` group of this one, so that its result is no longer wanted. */
function isSuperseded({ id, registration: { ledger, ofKey } }: Call): boolean {
  const group = ledger.member.layers.find((layer) => layer.supersedes)?.group?.id;
  return ledgersIn(group ? [ledger.owner] : []).some((other) => {
    const tally = ofKey ? other.keys?.get(ofKey.tally.key) : other;
    const newestId = Math.max(tally?.startedId ?? 0, tally?.unsettled.last?.call.id ?? 0);
    return other !== ledger && newestId > id && other.member.layers.some((layer) => layer.group?.id === group);
  });
}

/** The calls of a hand-written loader that overlap writes. What they store cannot be held back, so they are made again. */
export class OverlappedLoads {
  /** The newest of each key, and whether it has been cancelled. */
  private newest = new Map<Key, { call: Call; isCancelled?: boolean }>();
  private holds = 0;
  /** The moment at which the last write has ended. */
  private notBefore = 0;
  private repeating: Call | undefined;

  private constructor(private readonly ledger: Ledger) {
    ledger.onCall = (call) => this.note(call);
  }

  /** Returns the function that ends a write. A load among its `callers` has made it, and would make it again without end. */
  static beginWrite(ledger: Ledger, callers: Call[]): () => void {
    const loads = entryOf(overlaps, ledger, () => new OverlappedLoads(ledger));
    for (const call of callsIn([ledger])) if (!callers.includes(call)) loads.note(call);
    loads.holds++;
    return () => {
      loads.notBefore = nextMoment();
      // The result of a load that is still out could land after that of the new one, unless the new one cancels it.
      for (const call of callsIn([ledger])) {
        if (call.origin !== 'app' || call.route.has('supersedes')) continue;
        loads.holds++;
        call.afterSettling(() => loads.release());
      }
      loads.release();
    };
  }

  private note(call: Call): void {
    if (call.origin !== 'app' || call === this.repeating) return;
    const key = call.keys?.find((each) => each !== undefined);
    let before = this.newest.get(key);
    if (before && before.call.id >= call.id) return;
    const own = { call, isCancelled: false };
    this.newest.set(key, own);
    call.afterSettling((ok, error) => {
      own.isCancelled = !ok && isCancellation(error);
      if (before && isCancellation(error) && error.reason === 'dropped' && this.newest.get(key) === own)
        this.newest.set(key, before);
      before = undefined;
    });
  }

  /** In a microtask, so that the cancellation or reset which has ended the last write can reach the loader too. */
  private release(): void {
    const { ledger } = this;
    void Promise.resolve().then(() => {
      if (--this.holds) return;
      const wasReset = !ledger.calls && !ledger.valueId && !ledger.failure;
      const due = [...this.newest].filter(([, { call, isCancelled }]) => !isCancelled && !wasReset && !isSuperseded(call));
      due.sort(([, a], [, b]) => a.call.id - b.call.id);
      // With no `key`, they may all store in one place, so each is made when the one before has ended.
      const now = due.splice(0, due[0]?.[1].call.registration.ofKey ? Infinity : 1);
      this.newest = new Map(due);
      if (!due.length) {
        overlaps.delete(ledger);
        ledger.onCall = undefined;
      }
      for (const [, { call }] of now) this.repeat(call);
    });
  }

  /** Past the caches at any depth, which may have stored what the first call read. */
  private repeat(call: Call): void {
    const onCall = (again: Call): void => {
      beginLoad(again, this.notBefore);
      markFresh(again);
      if (!this.newest.size) return;
      this.repeating = again;
      this.holds++;
      again.afterSettling((ok, error) => {
        if (causeOf(ok || error)?.isTargetWide) this.newest.clear();
        this.release();
      });
    };
    withEachCall(onCall, () => startCall(calleeOf(call), call.self, call.args)).catch(noop);
  }
}
