import type { Key } from '../../support/keys';
import type { Call } from '../../tracking/call';
import type { Job } from '../../tracking/job';
import type { Lane } from '../../tracking/policy';
import { Shared } from './shared';

/** The work for one key. It stands for that key only while its outcome will come from arguments that have it. */
class Flight extends Shared {
  constructor(
    readonly leader: Job,
    private readonly home: Flights,
  ) {
    super((ok, outcome) => home.unlist(this) && ok && home.onValue?.(this, outcome));
  }

  override hear(source: Call | undefined, runner?: Call): void {
    const { leader, home } = this;
    const isOwn = source === leader.call;
    let isSound = false;
    let key: Key = leader.key;
    try {
      if (isOwn) isSound = Object.is((key = leader.keyNow()), leader.key);
      else isSound = !!source && !source.isTainted && leader.hasKeyOf(source);
    } catch {
      // The arguments have changed into something that has no key.
      key = Symbol();
    }
    if (!isSound) home.unlist(this);
    if (isSound || !isOwn) return super.hear(source, runner);
    // The leader's arguments have changed while it waited. Those who joined it still want the old ones.
    this.sendAway(
      (job) => job !== leader && !Object.is((job.key = job.keyNow()), key),
      (job) => home.enter(job),
    );
    super.hear(undefined, runner);
  }
}

/** A lane in which calls with one key share the work in flight. */
export class Flights implements Lane {
  private readonly inFlight = new Map<Key, Flight>();

  /** `onValue` gets each success that still stands for its key. */
  constructor(readonly onValue?: (flight: Flight, value: unknown) => void) {}

  enter(job: Job): void {
    const known = job.call.isFresh ? undefined : this.inFlight.get(job.key);
    if (known) return known.join(job);
    const flight = new Flight(job, this);
    this.inFlight.set(job.key, flight);
    flight.add(job);
    flight.run(job);
  }

  forget(only?: { key: Key }): void {
    if (only) this.inFlight.delete(only.key);
    else this.inFlight.clear();
  }

  /** Keeps a flight from being joined or stored. Returns whether it could be until now. */
  unlist(flight: Flight): boolean {
    const { key } = flight.leader;
    return this.inFlight.get(key) === flight && this.inFlight.delete(key);
  }
}
