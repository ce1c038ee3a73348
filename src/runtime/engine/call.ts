import { actApart } from '../reactive/act';
import { emit } from '../state/emit';
import type { Ledger } from '../state/ledger';
import { Registration } from '../state/registration';
import type { Origin } from '../state/tally';
import { byNewerCall, cancellation, causeOf, type Cause } from '../support/causes';
import { isCancellation, type CancelledError } from '../support/errors';
import type { Key } from '../support/keys';
import { keepShapeOf, nothing } from '../support/shapes';
import { trampoline } from '../support/trampoline';
import { isSameList, noop, type AnyFunction } from '../support/values';
import { failureOf, noteNestedFailure } from './failures';
import { Holder, type Work } from './holder';
import { runHooks } from './hooks';
import { nextCallId } from './ids';
import { descend, type Parent, type Request } from './job';
import { isReusable, NOT_REUSABLE, UNAGED } from './moments';
import { addCancel, Stamp, type Remains } from './promises';
import type { Route } from './route';
import { currentScope, type Run } from './run';
import { seams } from './seams';
import { warnOfStuckFlags } from './stuck-flags';

/** What is called: a body behind a route, and the ledgers that count the call. */
export interface Callee {
  readonly route: Route;
  readonly body: AnyFunction;
  readonly isFlow: boolean;
  readonly ledger: Ledger;
  readonly inner: Callee | undefined;
}

const RESULT: Remains = { asOf: UNAGED };
const RESULT_NOT_REUSABLE: Remains = { asOf: NOT_REUSABLE };

/** What only some calls need. */
interface Extras {
  callers?: Run[];
  /** The outcome of a call that was settled before all had heard of its start. */
  earlyOutcome?: [ok: boolean, outcome: unknown];
  onSettle?: ((ok: boolean, outcome: unknown) => void)[];
  onEnd?: (() => void)[];
}

/** Makes one call of a tracked function. */
export function startCall(callee: Callee, self: unknown, args: unknown[]): Promise<unknown> {
  const scope = currentScope();
  const call = new Call(callee, self, args, 'app');
  scope?.run?.take(call);
  scope?.onCall?.(call);
  if (callee.isFlow) addCancel(call.promise);
  actApart(begin, call, undefined, call.label);
  return call.promise;
}

/** What a call was made to, for another like it. */
export function calleeOf(call: Call, { ledger, inner }: Registration = call.registration): Callee {
  return { route: call.route, body: call.body, isFlow: false, ledger, inner: inner && calleeOf(call, inner) };
}

function begin(call: Call): void {
  call.begin();
}

/** Kept outside `settle`, so that a plain call allocates no closure. */
function tellAll(callbacks: NonNullable<Extras['onSettle']>, ok: boolean, outcome: unknown): void {
  callbacks.forEach((callback) => trampoline(() => callback(ok, outcome)));
}

function tellCallers(callers: Run[], asOf: number): void {
  for (const run of callers) trampoline(() => run.noteAge(asOf));
}

function registrationsFor(call: Call, { ledger, inner }: Callee): Registration {
  return new Registration(call, ledger, inner && registrationsFor(call, inner));
}

/** One call as its caller sees it: counted once, announced once and settled once, whatever is beneath it. */
export class Call extends Holder implements Parent, Request {
  readonly id = nextCallId();
  readonly route: Route;
  readonly body: AnyFunction;
  readonly registration: Registration;
  readonly promise: Promise<unknown>;
  /** One for each layer, taken when the call was made. */
  keys: Key[] | undefined = undefined;
  child: Work | undefined = undefined;
  /** It is `'starting'` for as long as no policy has made it wait. */
  phase: 'announcing' | 'starting' | 'underway' | 'settled' = 'announcing';
  /** How much it adds to `running` and `queued`. */
  work = 0;
  /** The moment of the oldest cached or shared result that its own rests on. */
  asOf = UNAGED;
  protected refCount = 1;
  private extras: Extras | undefined = undefined;
  private resolve!: (value: unknown) => void;
  private reject!: (error: unknown) => void;

  constructor(
    callee: Callee,
    readonly self: unknown,
    readonly args: unknown[],
    readonly origin: Origin,
  ) {
    super();
    this.route = callee.route;
    this.body = callee.body;
    this.registration = registrationsFor(this, callee);
    this.promise = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
    new Stamp(this.promise, this);
  }

  get call(): Call {
    return this;
  }

  get attempt(): number {
    return 1;
  }

  /** The `this` of option callbacks. */
  get instance(): unknown {
    const { member, owner } = this.registration.ledger;
    return member.passesThis ? this.self : owner.target;
  }

  get label(): string {
    return this.registration.ledger.label;
  }

  /** The runs that it is nested in, until it is settled. */
  get callers(): Run[] {
    return this.extras?.callers ?? [];
  }

  /** Announces the call and sends it down its route. A cache's refresh gives a `depth`, to start at the cache and not at the top. */
  begin(request: Request = this, depth = 0): void {
    const { route } = this;
    for (const layer of route.watchers) layer.onCall!(this);
    try {
      this.prepare();
    } catch (error) {
      this.settle(false, error);
    }
    this.registration.enter(this.keys, route.keyIndexes, 0);
    if (route.hasHooks) runHooks(this, 'start');
    emit?.(this, 'call');
    this.phase = 'starting';
    if (this.extras?.earlyOutcome) return this.settle(...this.extras.earlyOutcome);
    descend(request, depth, this);
    if (this.phase === 'starting') this.phase = 'underway';
  }

  settle(ok: boolean, outcome: unknown): void {
    if (this.phase === 'settled') return;
    // A hook or listener may cancel the call while others have yet to hear of its start.
    if (this.phase === 'announcing') return void (this.more().earlyOutcome ??= [ok, outcome]);
    const { route } = this;
    const cancelled = !ok && isCancellation(outcome);
    const failure = ok || cancelled ? undefined : failureOf(this, outcome);
    const isSwallowed = !ok && this.origin === 'app' && (cancelled ? route.swallowsCancellation : route.swallowsErrors);
    const value = isSwallowed ? seams.mustFinish?.swallow(this, outcome) : outcome;
    this.phase = 'settled';
    if (this.extras?.onSettle) tellAll(this.extras.onSettle, ok, outcome);
    this.child?.abort(outcome);

    if (cancelled || isSwallowed) this.noteAge(NOT_REUSABLE);
    Stamp.close(
      this.promise,
      isSwallowed ? { asOf: NOT_REUSABLE, swallowed: { error: outcome } } : isReusable(this.asOf) ? RESULT : RESULT_NOT_REUSABLE,
    );
    const callers = this.extras?.callers?.splice(0);
    if (callers) for (const run of callers) run.nested!.delete(this);
    if (callers && failure) noteNestedFailure(callers, failure);
    this.registration.leave(ok, outcome, cancelled ? outcome.reason : undefined);
    this.release();
    if (route.hasHooks) runHooks(this, 'end', failure);
    if (this.registration.ledger.owner.raisedFlags || this.registration.inner) warnOfStuckFlags(this);
    const isHeard = failure && this.origin === 'app' && seams.defaultHandlers?.tell(this, failure, callers);
    emit?.(this, ok ? 'success' : cancelled ? 'cancel' : 'error', outcome);

    if (ok || isSwallowed) return this.resolve(value);
    if (!failure || isHeard || failure.sharers.has(this.id)) this.promise.catch(noop);
    this.reject(outcome);
  }

  cancel(cause: Cause): void {
    this.settle(false, cancellation(this.label, cause));
  }

  abandon(error: CancelledError): void {
    if (this.phase === 'settled' || causeOf(error)!.replacedBy === this.id || seams.isLoggingOut?.(this)) return;
    if (!seams.mustFinish?.spares(this, error)) this.settle(false, error);
  }

  receive(ok: boolean, outcome: unknown): void {
    this.settle(ok, outcome);
  }

  noteSource(source: Call): void {
    if (source !== this && !isSameList(source.args, this.args)) this.noteAge(NOT_REUSABLE);
  }

  noteStart(runner: Call): void {
    seams.onStart?.(this, runner);
    if (this.origin !== 'refresh') this.registration.markStart(runner);
  }

  noteAge(asOf: number): void {
    if (asOf >= this.asOf) return;
    this.asOf = asOf;
    if (this.extras?.callers) tellCallers(this.extras.callers, asOf);
  }

  addCaller(run: Run): void {
    (this.more().callers ??= []).push(run);
  }

  /** Calls back once the call has its outcome, before anybody else hears of it. */
  afterSettling(callback: (ok: boolean, outcome: unknown) => void): void {
    (this.more().onSettle ??= []).push(callback);
  }

  afterEnd(callback: () => void): void {
    (this.more().onEnd ??= []).push(callback);
  }

  countWork(running: number, queued: number): void {
    this.work += running + queued;
    this.registration.countWork(running, queued);
  }

  protected end(): void {
    this.registration.end();
    this.extras?.onEnd?.forEach(trampoline);
  }

  private more(): Extras {
    return (this.extras ??= { callers: undefined, earlyOutcome: undefined, onSettle: undefined, onEnd: undefined });
  }

  private prepare(): void {
    this.registration.ledger.owner.adoptFields();
    const refusal = this.registration.refusal();
    if (refusal) return this.cancel(refusal);
    if (this.route.hasKeys) this.keys = this.route.keysOf(this.instance, this.args, this.label, this.origin === 'foreign');
  }
}

keepShapeOf(new Call({} as Callee, nothing, nothing, 'app'));
keepShapeOf(cancellation('', byNewerCall()));
