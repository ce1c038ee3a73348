import type { Call } from '../engine/call';
import { Watchable } from '../reactive/cells';
import type { Key } from '../support/keys';
import { List } from '../support/list';

/** What a body has last given to `progress(done, total)`. */
export interface Progress {
  /** How much is done, in the body's own unit, such as bytes. */
  readonly done: number;
  /** How much there is in all, in the same unit. */
  readonly total: number;
}

/**
 * Who has made a call: the app; a cache, to refresh a stale result; or another library's decorator, in a way that could not be
 * tied to a call of the app. The last two count only in `running` and `queued`, and have no hooks, events or recorded outcome.
 */
export type Origin = 'app' | 'refresh' | 'foreign';

interface ShownError {
  readonly error: unknown;
  readonly key: Key;
  /** How many calls have come since, but for dropped ones. The error shows while there are none. */
  laterCalls: number;
}

/** A call's place among the unsettled calls of a tally. */
export interface Place {
  readonly call: Call;
  previous: Place | undefined;
  next: Place | undefined;
  /** The failure that the call hid when it came, to show again if the call is dropped. */
  covers: ShownError | undefined;
}

/** The counts and the last outcome of some calls: all those of a member, or those with one key. `stateOf` shows one. */
export class Tally extends Watchable {
  readonly unsettled = new List<Place>();
  /** The unsettled calls that the app has made. */
  calls = 0;
  running = 0;
  queued = 0;
  progress: Progress | undefined = undefined;
  failure: ShownError | undefined = undefined;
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
    if (place.call.origin !== 'app') return;
    if (!this.calls++) this.progress = undefined;
    if ((place.covers = this.failure)) place.covers.laterCalls++;
    this.touch();
  }

  leave(place: Place, isDropped: boolean): void {
    this.unsettled.remove(place);
    if (isDropped && place.covers) place.covers.laterCalls--;
    // An error's stack holds its call, so each failure would keep the one before it.
    place.covers = undefined;
    if (place.call.origin === 'app') this.calls--;
    this.touch();
  }

  addWork(running: number, queued: number): void {
    this.running += running;
    this.queued += queued;
    if (running > 0) this.progress = undefined;
    this.touch();
  }
}
