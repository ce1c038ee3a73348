import { actApart } from '../reactive/act';
import type { Ledger } from '../state/ledger';
import type { Layer } from '../state/member';
import { cancellation, type Cause } from '../support/causes';
import type { Key } from '../support/keys';
import type { List } from '../support/list';
import { keepShapeOf, nothing } from '../support/shapes';
import { isObject, type AnyFunction } from '../support/values';
import type { Call } from './call';
import { Holder, type Work } from './holder';
import { keyFor, type Route } from './route';
import { Run } from './run';
import { seams } from './seams';

/** What travels down a route: the call itself, or a changed copy that a policy has passed on. */
export interface Request {
  readonly call: Call;
  readonly route: Route;
  readonly body: AnyFunction;
  readonly self: unknown;
  readonly args: unknown[];
  readonly attempt: number;
}

export function amend({ call, route, body, self, args, attempt }: Request, changes: Partial<Request>): Request {
  return { call, route, body, self, args, attempt, ...changes };
}

/** What work reports to. Besides the outcome and the real end, it hears where that outcome will come from. */
export interface Parent extends Holder {
  /** What it reports to in turn: one parent, or for shared work, several jobs. A call has neither. */
  readonly parent?: Parent;
  readonly jobs?: List<Job>;
  /** For shared work: how many of its jobs still wait for the outcome. */
  readonly wanted?: number;
  /** The outcome will be that for the arguments of `source`, as they are now. */
  noteSource(source: Call): void;
  /** The body of `runner` has started, and the outcome will be its. */
  noteStart(runner: Call): void;
  /** The outcome rests on a result from this moment, or is `NOT_REUSABLE`. */
  noteAge(asOf: number): void;
}

/** The state of one policy for one instance, group or key. */
export interface Lane {
  /** A call arrives. The lane passes it on, holds it or settles it; a throw fails it. */
  enter(job: Job): void;
  /** For `reset`: forgets any outcome that the lane keeps for later calls, as a debounce does. With `only`, just that key's. */
  reset?(only: { key: Key } | undefined): void;
  /** For a policy that drops calls: how many with this key it holds. It tells `seams.onCallCount` of each change. */
  countCalls?(key: Key): number;
}

export interface PolicyLayer extends Layer {
  /** Makes or finds the lane for the member and target of this ledger. */
  openLane(ledger: Ledger): Lane;
}

export function laneOf(ledger: Ledger, place: number): Lane {
  const { layers } = ledger.member;
  return ((ledger.lanes ??= new Array(layers.length))[place] ??= (layers[place] as PolicyLayer).openLane(ledger)) as Lane;
}

/** Hands a request to the policy at `depth`, or to the body after the last one. */
export function descend(request: Request, depth: number, parent: Parent): void {
  const work = depth < request.route.lengthTo(request.body) ? new Job(request, depth, parent) : new Run(request, parent);
  parent.child = work;
  parent.retain();
  work.begin();
}

/** A call as one policy sees it. Its methods must be called inside `actApart`, as a lane's callbacks are. */
export class Job extends Holder implements Parent, Work {
  key: Key = undefined;
  settled = false;
  /** Called once the job has its outcome, from beneath or from above, before anybody else hears of it. */
  onSettle: ((job: Job, outcome: unknown, ok: boolean) => void) | undefined = undefined;
  /** Called once the job is settled and all work beneath it has really ended. */
  onEnd: (() => void) | undefined = undefined;
  /** Takes a failure from beneath, which would otherwise settle the job. */
  onFailure: ((error: unknown) => void) | undefined = undefined;
  /** Ends its wait, if that is one which `flush` ends. */
  onFlush: (() => void) | undefined = undefined;
  /** The work that it shares with other jobs, in the place of a child of its own. */
  shared: Parent | undefined = undefined;
  leaveLane: (() => void) | undefined = undefined;
  child: Work | undefined = undefined;
  previous: Job | undefined = undefined;
  next: Job | undefined = undefined;
  /** Under `@retry`: the error of the last attempt that has failed. */
  declare lastError?: unknown;
  protected refCount = 1;
  private isHeld = false;
  private resume: ((job: Job) => void) | undefined = undefined;
  private trigger: ((job: Job) => void) | undefined = undefined;

  constructor(
    readonly request: Request,
    readonly depth: number,
    readonly parent: Parent,
  ) {
    super();
  }

  get call(): Call {
    return this.request.call;
  }

  begin(): void {
    const { call, route, args } = this.request;
    const { layer, level, place, index } = route.policyAt(this.depth);
    try {
      this.key = args === call.args ? call.keys?.[index] : keyFor(layer, call.instance, args, call.label);
      laneOf(call.registration.ledgerAt(level), place).enter(this);
    } catch (error) {
      this.fail(error);
    }
  }

  /** Passes the call on to what is beneath this policy. */
  proceed(request: Request = this.request): void {
    if (!this.settled) descend(request, this.depth + 1, this);
  }

  /**
   * Sets what `wake` will run. A promise reaction runs in the async context in which it was made,
   * which is how a delayed body gets its own caller's with no Node-only import.
   */
  onWake(resume: (job: Job) => void): void {
    this.resume = resume;
    void new Promise<Job>((trigger) => (this.trigger = trigger)).then(Job.#awaken);
  }

  /** Runs the `onWake` callback in a microtask, unless the job is settled by then. */
  wake(): void {
    this.trigger?.(this);
  }

  /** Counts the job as queued, or stops doing so. Waking and settling stop it too. */
  hold(isHeld = true): void {
    if (this.isHeld === isHeld) return;
    this.isHeld = isHeld;
    this.request.call.countWork(0, isHeld ? 1 : -1);
    if (isHeld) seams.onHold?.(this);
  }

  fail(error: unknown): void {
    this.settle(false, error);
  }

  cancel(cause: Cause): void {
    this.settle(false, cancellation(this.call.label, cause));
  }

  abort(reason: unknown): void {
    this.settle(false, reason);
  }

  /** Gives the job its outcome, and aborts whatever still runs beneath it. */
  settle(ok: boolean, outcome: unknown): void {
    if (this.settled) return;
    this.settled = true;
    this.hold(false);
    this.onSettle?.(this, outcome, ok);
    this.child?.abort(outcome);
    this.release();
    if (this.parent.child === this) this.parent.receive(ok, outcome);
  }

  receive(ok: boolean, outcome: unknown): void {
    if (ok || !this.onFailure || this.settled) return this.settle(ok, outcome);
    try {
      this.onFailure(outcome);
    } catch (error) {
      this.fail(error);
    }
  }

  noteSource(source: Call): void {
    if (!this.settled) this.parent.noteSource(source);
  }

  noteStart(runner: Call): void {
    if (!this.settled) this.parent.noteStart(runner);
  }

  noteAge(asOf: number): void {
    if (!this.settled) this.parent.noteAge(asOf);
  }

  /** The key that these arguments have now, which differs from `key` if they have changed since the call. */
  keyNow({ call, args }: Request = this.request): Key {
    if (call === this.call && call.phase === 'starting' && !args.some(isObject)) return this.key;
    return keyFor(this.request.route.policyAt(this.depth).layer, call.instance, args, call.label);
  }

  /** Whether another call on this route had the job's key when it was made, and still has. */
  hasKeyOf(other: Call): boolean {
    const { call, route, args } = this.request;
    if (other.route !== route || args !== call.args) return false;
    return Object.is(other.keys?.[route.policyAt(this.depth).index], this.key) && Object.is(this.keyNow(other), this.key);
  }

  protected end(): void {
    this.onEnd?.();
    this.leaveLane?.();
    this.parent.release();
  }

  static #awaken(job: Job): void {
    if (!job.settled) actApart(Job.#carryOn, job, undefined, job.call.label);
  }

  static #carryOn(job: Job): void {
    job.hold(false);
    try {
      job.resume?.(job);
    } catch (error) {
      job.fail(error);
    }
  }
}

keepShapeOf(new Job(nothing, 0, nothing));
