import type { Key } from '../../support/keys';
import type { Call } from '../../engine/call';
import type { Job } from '../../engine/job';
import type { Memory } from '../../engine/policy';
import { keepShapeOf, nothing } from '../../support/shapes';
import { Entries, startsOf, type Keyed } from './entries';
import { Shared } from './shared';

/** The work for one key. It stands for that key only while its outcome will come from arguments that have it. */
class Flight extends Shared implements Keyed {
  readonly key: Key;
  readonly callKeys: Key[] | undefined;
  readonly starts: Key[] | undefined;

  constructor(
    protected override readonly leader: Job,
    private readonly home: Flights,
  ) {
    super();
    this.key = leader.key;
    this.callKeys = leader.request.call.keys;
    this.starts = startsOf(leader.request.args);
  }

  protected override close(ok: boolean, outcome: unknown): void {
    if (this.home.remove(this) && ok) this.home.onValue?.(this, outcome, this.leader.call);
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
    if (!isSound) home.remove(this);
    if (isSound || !isOwn) return super.hear(source, runner);
    // The leader's arguments have changed while it waited. Those who joined it still want the old ones.
    this.sendAway(
      (job) => job !== leader && !Object.is((job.key = job.keyNow()), key),
      (job) => home.enter(job),
    );
    super.hear(source, runner);
    super.hear(undefined);
  }
}

/** A lane in which calls with one key share the work in flight. One that is removed is neither joined nor stored. */
export class Flights extends Entries<Flight> implements Memory {
  /** `onValue` gets each success that still stands for its key. */
  constructor(readonly onValue?: (flight: Keyed, value: unknown, call: Call) => void) {
    super();
  }

  enter(job: Job): void {
    const known = job.request.isFresh ? undefined : this.byKey.get(job.key);
    if (known) return known.join(job);
    const flight = new Flight(job, this);
    this.add(flight);
    flight.add(job);
    flight.run(job);
  }
}

keepShapeOf(new Flight({ request: { call: {}, args: [] } } as never, nothing));
