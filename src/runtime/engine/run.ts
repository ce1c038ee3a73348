import { actApart, context } from '../reactive/act';
import { publish } from '../reactive/cells';
import { emit } from '../state/emit';
import type { Progress } from '../state/tally';
import { isCancellation, safely, unwrapCancellation } from '../support/errors';
import { keepShapeOf, nothing } from '../support/shapes';
import { isObject, noop } from '../support/values';
import type { Call } from './call';
import { drive, isGenerator, type Finisher } from './generator';
import type { Holder, Work } from './holder';
import type { Parent, Request } from './job';
import { cancelPromise, isCancellable, Stamp } from './promises';
import { seams } from './seams';

/** What the code on the stack means for the calls that it makes. */
export interface Scope {
  /** The run whose body it is. */
  readonly run?: Run;
  /** Gets each call before it begins. */
  readonly onCall?: (call: Call) => void;
}

export function currentScope(): Scope | undefined {
  return context.scope;
}

function succeed(finisher: Finisher, value: unknown): void {
  finisher.finish(true, value);
}

function fail(finisher: Finisher, error: unknown): void {
  finisher.finish(false, error);
}

/** One execution of a body. Each attempt of a call is a run, and callers that share work share one. */
export class Run implements Work, Finisher, Scope {
  isAborted = false;
  reason: unknown = undefined;
  isFinished = false;
  /** Inside another library's decorator: the work beneath that decorator, once some is tied to this run. */
  child: Holder | undefined = undefined;
  /** The unsettled calls that the body has started, returned, yielded or guarded. Each has this run among its `callers`. */
  nested: Set<Call> | undefined = undefined;
  onFinish: (() => void) | undefined = undefined;
  /** What the body has last reported. */
  declare progress?: Progress;
  private abortHandlers: Set<(reason: unknown) => void> | undefined = undefined;

  constructor(
    readonly request: Request,
    readonly parent: Parent,
  ) {}

  get run(): Run {
    return this;
  }

  get label(): string {
    return this.request.call.label;
  }

  /** False when it runs another library's decorator, with more of the toolkit's beneath it. */
  get isBody(): boolean {
    return this.request.body !== this.request.route.foreignBody;
  }

  /** Whether the body has taken its signal, or is in a `guard` or `sleep`. */
  get hearsAbort(): boolean {
    return !!this.abortHandlers?.size;
  }

  begin(): void {
    const { call, body, self, args } = this.request;
    if (this.isBody) {
      this.count(1);
      emit?.(call, 'start');
    }
    // A listener, or a policy that hears of it, may abort the run at each of these steps.
    if (!this.isAborted) this.parent.noteSource(call);
    if (!this.isAborted && this.isBody) this.parent.noteStart(call);
    if (this.isAborted) return this.finish(true, undefined);
    publish();
    context.scope = this;
    let result: unknown;
    try {
      result = (seams.stub?.(this) ?? body).apply(self, args);
    } catch (error) {
      result = Promise.reject(error);
    }
    context.scope = undefined;
    this.follow(result, this);
  }

  /** Waits for what a body returned: a value, a promise or a generator. An abort is passed on where it can be. */
  follow(result: unknown, finisher: Finisher): void {
    if (isGenerator(result)) return drive(result, this, finisher);
    const inner = this.dependOn(result);
    if (isCancellable(result)) this.tieTo(result, inner);
    Promise.resolve(result).then(
      (value) => actApart(succeed, finisher, value, this.label),
      (error) => actApart(fail, finisher, error, this.label),
    );
  }

  /** Makes a call one of the `nested` ones. */
  take(call: Call): void {
    const nested = (this.nested ??= new Set());
    if (nested.has(call)) return;
    nested.add(call);
    call.addCaller(this);
    if (call.child) seams.onRelink?.(call);
    seams.onNested?.(this, call);
  }

  /** Listens to a value that the body has yielded or guarded. If the body is gone when it fails, `onError` is to `drop` that. */
  waitFor(value: unknown, onValue: (value: unknown) => void, onError: (error: unknown) => void): void {
    const listen = (): Promise<void> => Promise.resolve(value).then(onValue, onError);
    const call = this.dependOn(value);
    if (!call || !seams.mustFinish?.listensLater(this, call, listen)) void listen();
  }

  beginStep(): (() => void) | undefined {
    return seams.step?.(this);
  }

  /** Takes an error that came after the abort, and so reaches no caller. */
  drop(error: unknown): void {
    seams.mustFinish?.takeLateError(this, error);
  }

  noteAge(asOf: number): void {
    if (!this.isAborted && !this.isFinished) this.parent.noteAge(asOf);
  }

  /** Calls `handler` on the abort, or now if that is past. Returns the function that withdraws it. */
  onAbort(handler: (reason: unknown) => void): () => void {
    if (this.isAborted) {
      actApart(handler, this.reason);
      return noop;
    }
    const handlers = (this.abortHandlers ??= new Set()).add(handler);
    return () => handlers.delete(handler);
  }

  abort(reason: unknown): void {
    if (this.isFinished || this.isAborted) return;
    this.isAborted = true;
    this.reason = reason;
    if (this.nested?.size) seams.onRelink?.(this);
    if (!this.abortHandlers) return;
    publish();
    for (const handler of this.abortHandlers) safely(handler, reason);
    this.abortHandlers = undefined;
  }

  finish(ok: boolean, outcome: unknown): void {
    const isLate = this.isAborted;
    if (!ok) outcome = unwrapCancellation(outcome);
    const loss = !isLate && seams.mustFinish?.lostWriteError(this, ok, outcome);
    if (loss) {
      ok = false;
      outcome = loss;
    }
    if (!ok && isCancellation(outcome)) this.abort(outcome);
    this.isFinished = true;
    if (this.nested?.size) seams.onRelink?.(this);
    if (this.isBody) this.count(-1);
    this.onFinish?.();
    this.parent.release();
    if (!isLate) {
      if (this.parent.child === this) this.parent.receive(ok, outcome);
    } else if (!ok) {
      emit?.(this.request.call, 'error', outcome, this);
      this.drop(outcome);
    }
  }

  private count(running: number): void {
    this.request.call.countWork(running, 0);
    seams.onActivity?.(this);
  }

  /** Returns the unsettled call that the value is the promise of, if it is one. */
  private dependOn(value: unknown): Call | undefined {
    if (!isObject(value)) return undefined;
    const stamp = Stamp.on(value);
    if (!stamp) return void seams.onWait?.(this, value);
    const call = Stamp.unsettledCallOf(value);
    if (call) this.take(call);
    this.noteAge(stamp.asOf);
    // `take` may have ended the call, as when a write is refused after a `drain`.
    return Stamp.unsettledCallOf(value);
  }

  private tieTo(promise: object, inner: Call | undefined): void {
    if (inner) {
      // The inner call rejects as soon as it is cancelled, but a slot above must wait for its body.
      this.parent.retain();
      inner.afterEnd(() => this.parent.release());
    }
    this.onAbort((reason) => cancelPromise(promise, reason));
  }
}

/** `Run.follow`, with the outcome as a promise. */
export function promiseOf(run: Run, result: unknown): Promise<unknown> {
  return new Promise((resolve, reject) => run.follow(result, { finish: (ok, outcome) => (ok ? resolve : reject)(outcome) }));
}

keepShapeOf(new Run(nothing, nothing));
