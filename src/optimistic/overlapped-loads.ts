import { withinScope } from '../engine/scope';
import { callsIn } from '../selection/select';
import { beginTrace } from '../reads/trace';
import { calleeOf, startCall, type Call } from '../engine/call';
import type { Ledger } from '../state/ledger';
import { isCancelled } from '../support/errors';
import type { Key } from '../support/keys';
import { entryOf, noop } from '../support/values';

const overlaps = new WeakMap<Ledger, OverlappedLoads>();

/** Past the caches at any depth, which may have stored what the first call read. */
function repeat(call: Call): void {
  const onCall = (again: Call): void => void (beginTrace(again).isFresh = true);
  withinScope({ isFresh: true, onCall }, () => startCall(calleeOf(call), call.self, call.args)).catch(noop);
}

/** The calls of a hand-written loader that overlap writes. What they store cannot be held back, so they are made again. */
export class OverlappedLoads {
  /** The newest of each key, and whether it has been cancelled. */
  private readonly newest = new Map<Key, { call: Call; isCancelled?: boolean }>();
  private holds = 0;

  private constructor(private readonly ledger: Ledger) {
    ledger.onCall = (call) => this.note(call as Call);
  }

  /** Returns the function that ends a write. A load among its `callers` has made it, and would make it again without end. */
  static hold(ledger: Ledger, callers: Call[]): () => void {
    const loads = entryOf(overlaps, ledger, () => new OverlappedLoads(ledger));
    for (const call of callsIn([ledger])) if (!callers.includes(call)) loads.note(call);
    loads.holds++;
    return () => {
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
    if (call.origin !== 'app') return;
    const key = call.keys?.find((each) => each !== undefined);
    let before = this.newest.get(key);
    if (before && before.call.id >= call.id) return;
    const own = { call, isCancelled: false };
    this.newest.set(key, own);
    call.afterSettling((ok, error) => {
      own.isCancelled = !ok && isCancelled(error);
      if (before && isCancelled(error) && error.reason === 'dropped' && this.newest.get(key) === own)
        this.newest.set(key, before);
      before = undefined;
    });
  }

  /** In a microtask, so that the cancellation or reset which has ended the last write can reach the loader too. */
  private release(): void {
    const { ledger } = this;
    void Promise.resolve().then(() => {
      if (--this.holds) return;
      overlaps.delete(ledger);
      ledger.onCall = undefined;
      const wasReset = !ledger.calls && !ledger.valueId && !ledger.failure;
      const due = [...this.newest.values()].filter((each) => !each.isCancelled && !wasReset).map(({ call }) => call);
      for (const call of due.sort((a, b) => a.id - b.id)) repeat(call);
    });
  }
}
