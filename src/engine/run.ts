import { isCancelled, safely } from '../support/errors';
import { isObject, noop } from '../support/values';
import { act, context } from '../reactive/act';
import { publish } from '../reactive/cells';
import { emit } from '../state/emit';
import { drive, isGenerator } from './generator';
import type { Parent, Request, Work } from './job';
import { cancelPromise, isCancellable, Stamp } from './promises';

/** Takes the outcome of something that a run waited for. */
export interface Finisher {
  finish(ok: boolean, outcome: unknown): void;
}

function succeed(finisher: Finisher, value: unknown): void {
  finisher.finish(true, value);
}

function fail(finisher: Finisher, error: unknown): void {
  finisher.finish(false, error);
}

function waitFor(promise: Promise<unknown>, finisher: Finisher): void {
  promise.then(
    (value) => act(succeed, finisher, value),
    (error) => act(fail, finisher, error),
  );
}

/** Whether a late failure only repeats the abort, as that of `fetch` or of a MobX flow does. */
function echoesAbort(error: unknown, reason: unknown): boolean {
  const { name, message } = Object(error) as Error;
  return error === reason || name === 'AbortError' || message === 'FLOW_CANCELLED';
}

/** One execution of a body. Each attempt of a call is a run, and callers that share work share one. */
export class Run implements Work, Finisher {
  isAborted = false;
  reason: unknown = undefined;
  isFinished = false;
  /** Inside another library's decorator: the work beneath that decorator. */
  child: Parent | undefined = undefined;
  onFinish: (() => void) | undefined = undefined;
  private abortHandlers: Set<(reason: unknown) => void> | undefined = undefined;

  constructor(
    readonly request: Request,
    readonly parent: Parent,
  ) {}

  /** False when it runs another library's decorator, with more of the toolkit's beneath it. */
  private get isBody(): boolean {
    const { route, body } = this.request;
    return route.reachesBody || body !== route.body;
  }

  begin(): void {
    const { call, route, body, self, args } = this.request;
    if (this.isBody) {
      call.countRunning(1);
      this.parent.hear(call, call);
      emit?.(call, 'start');
      if (this.isAborted) return this.finish(true, undefined);
    } else this.parent.hear(call);
    publish();
    context.run = this;
    let result: unknown;
    try {
      result = body.apply(self, args);
    } catch (error) {
      result = Promise.reject(error);
    }
    context.run = undefined;
    // An async function's promise is its own and native, with nothing behind it to drive or cancel.
    if (body === route.body && route.isAsync) waitFor(result as Promise<unknown>, this);
    else this.follow(result, this);
  }

  /** Waits for what a body returned: a value, a promise or a generator. An abort is passed on where it can be. */
  follow(result: unknown, finisher: Finisher): void {
    if (isGenerator(result)) return drive(result, this, finisher);
    this.dependOn(result);
    if (isCancellable(result)) this.tieTo(result);
    waitFor(Promise.resolve(result), finisher);
  }

  /** If the value is a toolkit call, notes that this run's result is only as sound as that call's. */
  dependOn(value: unknown): void {
    if (!isObject(value)) return;
    Stamp.unsettledCallOf(value)?.addCaller(this);
    if (Stamp.isTainted(value)) this.taint();
  }

  /** Says that the result may not be what the arguments would bring again. */
  taint(): void {
    if (!this.isAborted && !this.isFinished) this.parent.hear(undefined);
  }

  /** Calls `handler` on the abort, or now if that is past. Returns the function that withdraws it. */
  onAbort(handler: (reason: unknown) => void): () => void {
    if (this.isAborted) {
      act(handler, this.reason);
      return noop;
    }
    const handlers = (this.abortHandlers ??= new Set()).add(handler);
    return () => handlers.delete(handler);
  }

  settle(_ok: boolean, reason: unknown): void {
    if (this.isFinished || this.isAborted) return;
    this.isAborted = true;
    this.reason = reason;
    if (!this.abortHandlers) return;
    publish();
    for (const handler of this.abortHandlers) safely(handler, reason);
    this.abortHandlers = undefined;
  }

  finish(ok: boolean, outcome: unknown): void {
    const { call } = this.request;
    const isLate = this.isAborted;
    if (!ok && isCancelled(outcome)) this.settle(ok, outcome);
    this.isFinished = true;
    if (this.isBody) call.countRunning(-1);
    this.onFinish?.();
    this.parent.release();
    if (!isLate) {
      if (this.parent.child === this) this.parent.receive(ok, outcome);
    } else if (!ok && !echoesAbort(outcome, this.reason)) {
      emit?.(call, 'error', outcome, true);
    }
  }

  private tieTo(promise: object): void {
    const inner = Stamp.unsettledCallOf(promise);
    if (inner) {
      // The inner call rejects as soon as it is cancelled, but a slot above must wait for its body.
      const { onEnd } = inner;
      this.parent.open++;
      inner.onEnd = () => {
        onEnd?.();
        this.parent.release();
      };
    }
    this.onAbort((reason) => cancelPromise(promise, reason));
  }
}
