import type { Call } from '../../../runtime/engine/call';
import { callsNestedIn, runsOf } from '../../../runtime/engine/nesting';
import { rootOf } from '../../../runtime/state/family';
import { targetStateOf, type TargetState } from '../../../runtime/state/target';
import { msSince, timeNow, type Time } from '../../../runtime/support/clock';

/** How long after a hidden load the observers that come back are taken for those which the spinner had replaced. */
const RETURN_WITHIN = 1000;

/** How often in a row the load of one input is aborted, if no busy flag is known to show it. The loader may raise a flag of the app's own. */
const MAX_ABORTS = 10;

/** For each tree of owners: when the last of its hidden loads ended. Several resources may be behind one spinner. */
const lastUnobservedEnd = new WeakMap<TargetState, Time>();

/** Whether somebody observes a flag that this call raises, or a hook may have raised one. */
function showsAsBusy({ registration, route }: Call): boolean {
  for (const { ledger, peers } of registration.all) {
    if (ledger.cells ?? peers.cells) return true;
    for (let owner: TargetState | undefined = ledger.owner; owner; owner = owner.family?.parent) if (owner.cells) return true;
  }
  return route.hasHooks;
}

/**
 * Under `vm.isBusy ? <Spinner /> : vm.book.value`, a load removes its own observer. Aborting that load brings the observer back,
 * which starts the load again, without end. So a load that shows as busy is aborted only once for each input.
 * The next load finishes *hidden*, with no observer.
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

  /** A load has succeeded or failed. If it still has observers, no spinner hides this resource. */
  noteEnd(isObserved: boolean): void {
    if (isObserved) [this.aborts, this.finishesUnobserved] = [0, false];
    else if (this.finishesUnobserved) lastUnobservedEnd.set(this.root, timeNow(false));
  }

  /** Whether an observer that comes now has only waited for the spinner to go. For such an observer nothing is stale, or the spinner would return. */
  get isReturning(): boolean {
    const ended = this.finishesUnobserved && lastUnobservedEnd.get(this.root);
    return !!ended && msSince(ended) < RETURN_WITHIN;
  }

  private get root(): TargetState {
    return rootOf(targetStateOf(this.resource));
  }
}
