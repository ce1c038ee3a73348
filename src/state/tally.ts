import { Watchable } from '../reactive/cells';
import type { Key } from '../support/keys';
import { List } from '../support/list';

export interface Progress {
  readonly done: number;
  readonly total: number;
}

/** What a tally needs to know of a call. Ids rise in call order. */
export interface Tallied {
  readonly id: number;
  /** A quiet call counts only in `running` and `queued`. It has no hooks or events, and its outcome is not recorded. */
  readonly isQuiet: boolean;
}

interface Failure {
  readonly error: unknown;
  readonly key: Key;
  /** How many calls have come since, but for dropped ones. The error shows while there are none. */
  laterCalls: number;
}

/** A call's place among the unsettled calls of a tally. */
export interface Place {
  readonly call: Tallied;
  previous: Place | undefined;
  next: Place | undefined;
  /** The failure that the call hid when it came, to show again if the call is dropped. */
  covers: Failure | undefined;
}

/** The counts and the last outcome of some calls: all those of a member, or those with one key. `stateOf` shows one. */
export class Tally extends Watchable {
  readonly unsettled = new List<Place>();
  /** The unsettled calls that are not quiet. */
  calls = 0;
  running = 0;
  queued = 0;
  progress: Progress | undefined = undefined;
  failure: Failure | undefined = undefined;
  /** The id of the newest call that has succeeded, or 0. */
  valueId = 0;
  /** The id of the newest call that has succeeded or failed. */
  outcomeId = 0;
  /** The id of the newest call that has started a body or joined one, and the id of the call whose body that is. */
  startedId = 0;
  runnerId = 0;

  get hasError(): boolean {
    return this.failure?.laterCalls === 0;
  }

  get error(): unknown {
    return this.hasError ? this.failure!.error : undefined;
  }

  enter(place: Place): void {
    this.unsettled.add(place);
    if (place.call.isQuiet) return;
    if (!this.calls++) this.progress = undefined;
    if ((place.covers = this.failure)) place.covers.laterCalls++;
    this.touch();
  }

  leave(place: Place, isDropped: boolean): void {
    this.unsettled.remove(place);
    if (isDropped && place.covers) place.covers.laterCalls--;
    // An error's stack holds its call, so each failure would keep the one before it.
    place.covers = undefined;
    if (!place.call.isQuiet) this.calls--;
    this.touch();
  }

  addWork(running: number, queued: number): void {
    this.running += running;
    this.queued += queued;
    if (running > 0) this.progress = undefined;
    this.touch();
  }

  markStart({ id }: Tallied, runner: Tallied): void {
    if (id < this.startedId) return;
    this.startedId = id;
    this.runnerId = runner.id;
  }
}
