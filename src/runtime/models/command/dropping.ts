import { laneOf, type Job, type Lane } from '../../engine/job';
import { seams } from '../../engine/seams';
import { Watchable } from '../../reactive/cells';
import type { Ledger } from '../../state/ledger';
import type { Layer } from '../../state/member';
import type { Key } from '../../support/keys';
import { entryOf } from '../../support/values';

// Says observably whether a policy such as `@dropWhileBusy` would drop a call, for a command's `canExecute`. It asks the policy's
// lane, so the calls of other members in its `group`, or of other instances under `scope: 'class'`, count too.

/** The counts that are observed or faked, by lane and key. */
const counts = new WeakMap<Lane, Map<Key, CallCount>>();

/**
 * Lets observers watch whether a lane is too full for another call with one key. Each key has its own object, so that one row's
 * call makes no work for the observers of other rows.
 */
class CallCount extends Watchable {
  /** How many calls `fakeState` pretends to be in the lane, on top of the real ones. */
  faked = 0;

  constructor(
    private readonly lane: Lane,
    private readonly key: Key,
    private readonly dropsAt: number,
  ) {
    super();
  }

  static isFull({ lane, key, faked, dropsAt }: CallCount): boolean {
    return lane.countCalls!(key) + faked >= dropsAt;
  }

  override onUnwatched(): void {
    this.dropIfUnused();
  }

  dropIfUnused(): void {
    const ofLane = counts.get(this.lane)!;
    if (!this.cells && !this.faked && ofLane.get(this.key) === this) ofLane.delete(this.key);
  }
}

function noteChange({ request: { call, route }, depth, key }: Job): void {
  const { level, place } = route.policyAt(depth);
  counts
    .get(laneOf(call.registration.ledgerAt(level), place))
    ?.get(key)
    ?.touch();
}

function countOf(ledger: Ledger, layer: Layer, key: Key): CallCount {
  const lane = laneOf(ledger, ledger.member.layers.indexOf(layer));
  seams.onCallCount = noteChange;
  const ofLane = entryOf(counts, lane, () => new Map<Key, CallCount>());
  return entryOf(ofLane, key, () => new CallCount(lane, key, layer.dropsAt!));
}

/** Whether this layer of the ledger's member would drop a call with this key now. It is observable. */
export function wouldDrop(ledger: Ledger, layer: Layer, key: Key): boolean {
  const count = countOf(ledger, layer, key);
  const isFull = count.read(CallCount.isFull);
  count.dropIfUnused();
  return isFull;
}

/** Makes `wouldDrop` answer as if the member had one more call. Returns the function that ends that. Call both inside `actApart`. */
export function pretendCall(ledger: Ledger, key: Key): () => void {
  const affected = ledger.member.layers.flatMap((layer) => (layer.dropsAt ? countOf(ledger, layer, layer.key && key) : []));
  const add = (calls: number): void => {
    for (const count of affected) {
      count.faked += calls;
      count.touch();
      count.dropIfUnused();
    }
  };
  add(1);
  return () => add(-1);
}
