import { CancelledError, type CancelReason } from '../support/errors';
import type { Key } from '../support/keys';
import { isObject, type AnyFunction } from '../support/values';
import { act } from '../reactive/act';
import type { Call } from './call';
import { keyFor, type Route } from './route';
import { Run } from './run';

/** What travels down a route: the call itself, or a changed copy that a policy has passed on. */
export interface Request {
  readonly call: Call;
  readonly route: Route;
  readonly body: AnyFunction;
  readonly self: unknown;
  readonly args: unknown[];
  readonly attempt: number;
  readonly isFresh: boolean;
}

export function amend({ call, route, body, self, args, attempt, isFresh }: Request, changes: Partial<Request>): Request {
  return { call, route, body, self, args, attempt, isFresh, ...changes };
}

/** Work beneath a parent: a job, or at the bottom a run. Settling it from above aborts it. */
export interface Work {
  begin(): void;
  settle(ok: boolean, outcome: unknown): void;
}

/**
 * What work reports to. Two things come up, because a cancelled body goes on running:
 * the outcome, and the real end.
 */
export interface Parent {
  /** The work whose outcome counts. */
  child: Work | undefined;
  /** Reasons not to have ended yet. */
  open: number;
  receive(ok: boolean, outcome: unknown): void;
  release(): void;
  /**
   * Learns whose arguments the outcome will come from, or with no `source`, that it is tainted: it may not be what any
   * arguments would bring again. `runner` is the call whose body has started, once one has.
   */
  hear(source: Call | undefined, runner?: Call): void;
}

/** Hands a request to the policy at `depth`, or to the body after the last one. */
export function descend(request: Request, depth: number, parent: Parent): void {
  const { route, body } = request;
  // A body that a policy has put in, such as a batch's, passes by another library's decorator to the policies beneath it.
  const work =
    depth < (body === route.body ? route.length : route.policies.length)
      ? new Job(request, depth, parent)
      : new Run(request, parent);
  parent.child = work;
  parent.open++;
  work.begin();
}

/** A call as one policy sees it. Its methods must be called inside `act`, as a lane's callbacks are. */
export class Job implements Parent, Work {
  key: Key = undefined;
  settled = false;
  /** Called once the job has its outcome, from beneath or from above, before anybody else hears of it. */
  onSettle: ((job: Job, outcome: unknown) => void) | undefined = undefined;
  /** Called once the job is settled and all work beneath it has really ended. */
  onEnd: (() => void) | undefined = undefined;
  /** Takes a failure from beneath, which would otherwise settle the job. */
  onFailure: ((error: unknown) => void) | undefined = undefined;
  leaveLane: (() => void) | undefined = undefined;
  child: Work | undefined = undefined;
  open = 1;
  previous: Job | undefined = undefined;
  next: Job | undefined = undefined;
  private isHeld = false;
  private resume: ((job: Job) => void) | undefined = undefined;
  private trigger: ((job: Job) => void) | undefined = undefined;

  constructor(
    readonly request: Request,
    readonly depth: number,
    private readonly parent: Parent,
  ) {}

  get call(): Call {
    return this.request.call;
  }

  begin(): void {
    const { call, route, args } = this.request;
    const step = route.policies[this.depth];
    try {
      this.key = args === call.args ? call.keys?.[step.index] : keyFor(step, call.instance, args);
      step.lanes!.enter(this, step.layer.key !== undefined);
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
    void new Promise<Job>((trigger) => (this.trigger = trigger)).then(Job.awaken);
  }

  /** Runs the `onWake` callback in a microtask, unless the job is settled by then. */
  wake(): void {
    this.trigger?.(this);
  }

  /** Counts the job as queued, or stops doing so. Waking and settling stop it too. */
  hold(isHeld = true): void {
    if (this.isHeld === isHeld) return;
    this.isHeld = isHeld;
    this.request.call.countQueued(isHeld ? 1 : -1);
  }

  fail(error: unknown): void {
    this.settle(false, error);
  }

  cancel(reason: CancelReason): void {
    this.settle(false, new CancelledError(reason));
  }

  /** Gives the job its outcome, and aborts whatever still runs beneath it. */
  settle(ok: boolean, outcome: unknown): void {
    if (this.settled) return;
    this.settled = true;
    this.hold(false);
    this.onSettle?.(this, outcome);
    this.child?.settle(false, outcome);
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

  hear(source: Call | undefined, runner?: Call): void {
    if (!this.settled) this.parent.hear(source, runner);
  }

  /** The key that these arguments have now, which differs from `key` if they have changed since the call. */
  keyNow({ call, args }: Request = this.request): Key {
    if (call === this.call && !call.hasWaited && !args.some(isObject)) return this.key;
    return keyFor(this.request.route.policies[this.depth], call.instance, args);
  }

  /** Whether another call of this member had the job's key when it was made, and still has. */
  hasKeyOf(other: Call): boolean {
    const { call, route, args } = this.request;
    const isComparable = other.route.tracker.member === route.tracker.member && args === call.args;
    return (
      isComparable &&
      Object.is(other.keys?.[route.policies[this.depth].index], this.key) &&
      Object.is(this.keyNow(other), this.key)
    );
  }

  release(): void {
    if (--this.open) return;
    this.onEnd?.();
    this.leaveLane?.();
    this.parent.release();
  }

  private static awaken(job: Job): void {
    if (!job.settled) act(Job.carryOn, job);
  }

  private static carryOn(job: Job): void {
    job.hold(false);
    try {
      job.resume?.(job);
    } catch (error) {
      job.fail(error);
    }
  }
}
