import { rootOf } from '../../../runtime/state/family';
import { targetStateOf, type TargetState } from '../../../runtime/state/target';
import { msSince, timeNow, type Time } from '../../../runtime/support/clock';

/** How long after a hidden load the observers that come back are taken for those which the spinner had replaced. */
const RETURN_WITHIN = 1000;

/** For each tree of owners: when the last of its hidden loads ended. Several resources may be behind one spinner. */
const lastHiddenEnd = new WeakMap<TargetState, Time>();

/**
 * Under `vm.isBusy ? <Spinner /> : vm.book.value`, a load removes its own observer. Aborting that load brings the observer back,
 * which starts the load again, without end. So the load of one input is aborted only once, and the next load finishes *hidden*, with no observer.
 */
export class SpinnerLoop {
  private hasAborted = false;

  constructor(private readonly resource: object) {}

  /** The last observer has left during a load. Returns whether to abort that load. */
  noteLeaving(): boolean {
    const isFirstTime = !this.hasAborted;
    this.hasAborted = true;
    return isFirstTime;
  }

  /** A load has succeeded or failed. If it still has observers, no spinner hides this resource. */
  noteEnd(isObserved: boolean): void {
    if (isObserved) this.hasAborted = false;
    else if (this.hasAborted) lastHiddenEnd.set(this.root, timeNow(false));
  }

  /** Whether an observer that comes now has only waited for the spinner to go. For such an observer nothing is stale, or the spinner would return. */
  get isReturning(): boolean {
    const ended = this.hasAborted && lastHiddenEnd.get(this.root);
    return !!ended && msSince(ended) < RETURN_WITHIN;
  }

  private get root(): TargetState {
    return rootOf(targetStateOf(this.resource));
  }
}
