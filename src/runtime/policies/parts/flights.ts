import type { Call } from '../../engine/call';
import type { Job } from '../../engine/job';
import { isReusable, moment, NOT_REUSABLE, UNAGED } from '../../engine/moments';
import { seams } from '../../engine/seams';
import { hasLoggedOut, leavingTreeOf } from '../../reads/leaving';
import type { Key } from '../../support/keys';
import { keepShapeOf, nothing } from '../../support/shapes';
import { startsOf, Table, type Keyed } from '../../support/table';
import { Shared } from './shared';
import type { Store } from './store';
import { checkUndefinedKey } from './undefined-keys';

/**
 * The work in flight for one key, which calls with that key join. As soon as its outcome might not be the right one for that
 * key, it leaves its home: it still answers the jobs that it has, but no other joins it, and no cache stores its result.
 */
export class Flight extends Shared implements Keyed {
  readonly key: Key;
  readonly starts: Key[] | undefined;
  asOf = UNAGED;
  /** The jobs for which it is too old, and which start the next one when it has ended. */
  declare successors?: Job[];

  constructor(
    override readonly leader: Job,
    private readonly home: Flights,
    private readonly beganLeaving = false,
  ) {
    super();
    this.key = leader.key;
    this.starts = startsOf(leader.request.args);
  }

  /** Whether the flight began after its owner was reset or disposed, or its user has since logged out. No cache stores its result. */
  get isPrivate(): boolean {
    const { leader } = this;
    return this.beganLeaving || (!!leavingTreeOf(leader) && hasLoggedOut(leader.call.registration.ledger.owner));
  }

  protected override close(ok: boolean, outcome: unknown): void {
    if (this.home.remove(this) && ok && isReusable(this.asOf) && !this.isPrivate) this.home.onValue?.(this, outcome);
    this.successors?.forEach((job) => job.wake());
  }

  override noteStart(runner: Call): void {
    this.noteAge(moment);
    super.noteStart(runner);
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
      else isSound = isReusable(source.asOf) && leader.hasKeyOf(source);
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
    this.noteAge(NOT_REUSABLE);
  }

  override noteAge(asOf: number): void {
    this.asOf = Math.min(this.asOf, asOf);
    // A write stays, so that a second click joins it.
    if (!isReusable(asOf) && !this.leader.call.route.isWrite) this.home.remove(this);
    super.noteAge(asOf);
  }
}

/** The lane of `@coalesce` and `@cache`: a call joins the flight for its key, or starts one. */
export class Flights extends Table<Flight> {
  /** The stored results, under `@cache`. */
  declare readonly results?: Store;

  /** Whether the lane has `scope: 'class'`, so that two users' calls may meet in it. The first flight sets this. */
  private isClassWide: boolean | undefined = undefined;

  /** Stores a result that the app has given, under `@cache`. */
  prime?(entry: Keyed, value: unknown, target: object): void;

  /** Gets the result of each flight that is still here, and reusable, when it succeeds. */
  onValue?(flight: Flight, value: unknown): void;

  enter(job: Job): void {
    if (job.key === undefined) checkUndefinedKey(this, job);
    const known = this.flightFor(job);
    if (known) this.meet(job, known, seams.notBefore?.(job, known) ?? 0);
    else this.start(job);
  }

  /** The flight for the job's key, unless that may be another user's. */
  flightFor(job: Job): Flight | undefined {
    const known = this.byKey.get(job.key);
    if (!known || !this.isClassWide) return known;
    const tree = leavingTreeOf(job);
    // A read that began before its page closed is as good as a stored one.
    if (!tree && !known.isPrivate && !job.call.route.isWrite) return known;
    return tree === leavingTreeOf(known.leader) ? known : undefined;
  }

  /** Joins work that is new enough. Older work ends first, unless the job is `fresh`. A write has no age: it must not be repeated. */
  meet(job: Job, known: Flight, notBefore: number): void {
    if (known.asOf >= notBefore) return known.join(job);
    if (notBefore === Infinity) return this.start(job);
    if (job.call.route.isWrite) return known.join(job);
    job.hold();
    job.onWake(() => this.enter(job));
    (known.successors ??= []).push(job);
  }

  start(job: Job): void {
    this.isClassWide ??= !!job.request.route.policyAt(job.depth).layer.classLane;
    const flight = new Flight(job, this, !!leavingTreeOf(job));
    // The last user's save must not push out the flight that the next user's calls share.
    if (!flight.isPrivate || !this.byKey.has(job.key) || this.flightFor(job)) this.add(flight);
    flight.add(job);
    flight.run(job);
  }
}

keepShapeOf(new Flight({ request: { call: {}, args: [] } } as never, nothing));
