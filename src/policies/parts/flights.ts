import type { Key } from '../../support/keys';
import type { Call } from '../../engine/call';
import type { Job } from '../../engine/job';
import type { Memory } from '../../engine/policy';
import { keepShapeOf, nothing } from '../../support/shapes';
import { Entries, startsOf, type Keyed } from '../../support/table';
import { Shared } from './shared';

/**
 * The work in flight for one key, which calls with that key join. As soon as its outcome might not be the right one for that
 * key, it leaves its home: it still answers the jobs that it has, but no other joins it, and no cache stores its result.
 */
class Flight extends Shared implements Keyed {
  readonly key: Key;
  readonly starts: Key[] | undefined;

  constructor(
    override readonly leader: Job,
    private readonly home: Flights,
  ) {
    super();
    this.key = leader.key;
    this.starts = startsOf(leader.request.args);
  }

  get callKeys(): Key[] {
    return this.leader.call.callKeys;
  }

  protected override close(ok: boolean, outcome: unknown): void {
    if (this.home.remove(this) && ok) this.home.onValue?.(this, outcome, this.leader.call);
  }

  override noteSource(source: Call): void {
    const { leader, home } = this;
    const isOwn = source === leader.call;
    let isSound = false;
    let key: Key = leader.key;
    try {
      // The leader may have waited, while an object among its arguments changed.
      if (isOwn) isSound = Object.is((key = leader.keyNow()), leader.key);
      // A policy beneath, such as a debounce, gives it the outcome of another call, which will do if that has the same key.
      else isSound = !source.isTainted && leader.hasKeyOf(source);
    } catch {
      // The arguments have changed into something that has no key.
      key = Symbol();
    }
    if (!isSound) home.remove(this);
    if (isSound || !isOwn) return super.noteSource(source);
    // The body is about to run for the leader's new key. Those who joined for the old one need a flight of their own.
    this.sendAway(
      (job) => job !== leader && !Object.is((job.key = job.keyNow()), key),
      (job) => home.enter(job),
    );
    super.noteSource(source);
    this.taint();
  }

  override taint(): void {
    this.home.remove(this);
    super.taint();
  }
}

/** The lane of `@coalesce` and `@cache`: a call joins the flight for its key, or starts one. */
export class Flights extends Entries<Flight> implements Memory {
  /** `onValue` gets the result of each flight that is still here when it succeeds. */
  constructor(readonly onValue?: (flight: Keyed, value: unknown, call: Call) => void) {
    super();
  }

  enter(job: Job, isFresh = job.request.isFresh): void {
    const known = isFresh ? undefined : this.byKey.get(job.key);
    if (known) return known.join(job);
    const flight = new Flight(job, this);
    this.add(flight);
    flight.add(job);
    flight.run(job);
  }
}

keepShapeOf(new Flight({ request: { call: {}, args: [] } } as never, nothing));
