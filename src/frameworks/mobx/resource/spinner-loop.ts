import type { Call } from '../../../runtime/engine/call';
import { callsNestedIn, runsOf } from '../../../runtime/engine/nesting';
import { rootOf } from '../../../runtime/state/family';
import { targetStateOf, type TargetState } from '../../../runtime/state/target';
import { msSince, timeNow, type Time } from '../../../runtime/support/clock';

/**
 * For this many ms after a load has finished unobserved, a new observer is taken for the component that the spinner had replaced.
 */
const RETURN_WITHIN = 1000;

/**
 * How often in a row the load of one input is aborted because its last observer left, before one is allowed to finish. This ends
 * a loop that `showsAsBusy` cannot see, as when the spinner shows a flag that the loader sets itself.
 */
const MAX_ABORTS = 10;

/**
 * For each tree of owners, by its root: when a load that was allowed to finish unobserved last ended. It is kept for the whole
 * tree because one spinner may wait for several resources.
 */
const lastUnobservedEnd = new WeakMap<TargetState, Time>();

/**
 * Whether this call may be showing a spinner: somebody observes the state of its member, key, target or an owner, or it has
 * hooks, which may set a flag of the app's own.
 */
function showsAsBusy({ registration, route }: Call): boolean {
  for (const { ledger, peers } of registration.all) {
    if (ledger.cells ?? peers.cells) return true;
    for (let owner: TargetState | undefined = ledger.owner; owner; owner = owner.family?.parent) if (owner.cells) return true;
  }
  return route.hasHooks;
}

/**
 * Breaks an endless loop, for one input of a resource. Under `vm.isBusy ? <Spinner /> : vm.book.value`, a load removes its own
 * observer. Aborting that load brings the observer back, which starts the load again. So a load that shows as busy is aborted
 * only once, and the next one is allowed to finish unobserved.
 */
export class SpinnerLoop {
  private aborts = 0;
  private finishesUnobserved = false;

  constructor(private readonly resource: object) {}

  /** The last observer has left during a load. Returns whether to abort that load. */
  noteLeaving(load: Call): boolean {
    const mayBeSpinner = (): boolean => [load, ...runsOf(load).flatMap(callsNestedIn)].some(showsAsBusy);
    this.finishesUnobserved = this.aborts >= MAX_ABORTS || (this.aborts > 0 && mayBeSpinner());
    if (!this.finishesUnobserved) this.aborts++;
    return !this.finishesUnobserved;
  }

  /**
   * A load has succeeded or failed. If the resource is observed, there is no loop, and the count of aborts starts again. If the
   * load was allowed to finish unobserved, notes the time for `isReturning`.
   */
  noteEnd(isObserved: boolean): void {
    if (isObserved) [this.aborts, this.finishesUnobserved] = [0, false];
    else if (this.finishesUnobserved) lastUnobservedEnd.set(this.root, timeNow(false));
  }

  /**
   * Whether an observer that comes now is probably the component that the spinner had replaced. It must start no load, even if
   * the value is stale, or the spinner would return.
   */
  get isReturning(): boolean {
    const ended = this.finishesUnobserved && lastUnobservedEnd.get(this.root);
    return !!ended && msSince(ended) < RETURN_WITHIN;
  }

  private get root(): TargetState {
    return rootOf(targetStateOf(this.resource));
  }
}
