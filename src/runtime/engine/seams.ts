import type { CancelledError } from '../support/errors';
import type { AnyFunction } from '../support/values';
import type { Call } from './call';
import type { Failure } from './failures';
import type { Job, Parent } from './job';
import type { Run } from './run';

// The seams: variables through which the engine calls features that are no layer of the call. No module fills one on import: each does
// so at its feature's first use, so an app without that feature pays for it neither in time nor in bytes.

/** All that `@mustFinish` changes about calls and runs. */
export interface MustFinishRules {
  /** A cancellation of its target or its caller has reached a call. Returns whether the call goes on for now. */
  spares(call: Call, error: CancelledError): boolean;
  /** What a call resolves to when `@trackAsync` swallows this failure or cancellation. */
  swallow(call: Call, error: unknown): unknown;
  /** A run has ended by itself. Returns the error to fail it with instead, if that ending would lose a write in silence. */
  lostWriteError(run: Run, ok: boolean, outcome: unknown): Error | undefined;
  /** A run is about to `listen` to the promise of a call. Returns whether `@mustFinish` will see to that instead. */
  listensLater(run: Run, call: Call, listen: () => Promise<void>): boolean;
  /** An error has come to a run that was aborted, and so has no caller to pass it to. */
  takeLateError(run: Run, error: unknown): void;
}

/** The handlers that `handleErrors` has been given. */
export interface DefaultHandlers {
  /** Whether there is a handler for this call's target. */
  covers(call: Call): boolean;
  /**
   * A call has failed. Tells the nearest handler, unless somebody has heard already, or one of the `callers` gets the failure.
   * Returns whether the failure has been heard, so that nobody has to catch it.
   */
  tell(call: Call, failure: Failure, callers?: Run[]): boolean;
}

/** What features can hear of, through `listen`. Each comment ends with the files that listen. */
interface Events {
  /** A body has started, returned, yielded or guarded a call: flushing.ts, must-finish/connect.ts, reads/freshness.ts, reads/loads.ts, teardown/. */
  onNested(run: Run, call: Call): void;
  /** A call is to get the outcome of work that is underway for `leader`, or else a stored one: optimistic/shared-requests.ts, teardown/finishing.ts. */
  onBorrow(call: Call, leader: Call | undefined): void;
  /** The body of `runner` has started, and will answer the call: must-finish/connect.ts, optimistic/shared-requests.ts, teardown/asking-code.ts, react/view-model-owner.ts. */
  onStart(call: Call, runner: Call): void;
  /** A policy has made a job wait: teardown/finishing.ts. */
  onHold(job: Job): void;
  /** A body has returned, yielded or guarded something that is no call: reads/waits.ts, api/drain.ts. */
  onWait(run: Run, value: object): void;
}

interface Seams extends Partial<Events> {
  /** Filled by api/handle-errors.ts. */
  defaultHandlers?: DefaultHandlers;
  /** Filled by policies/must-finish.ts. */
  mustFinish?: MustFinishRules;
  /** Whether a call ignores a cancellation of its target or caller, because it is waiting to end the session. Filled by teardown/asking-code.ts. */
  isLoggingOut?: (call: Call) => boolean;
  /** Work that has begun is waited for by other calls than before. Filled by nesting.ts. */
  onRelink?: (work: Call | Run) => void;
  /** A body has begun, ended or reported progress, or a job has joined one or will try again. Filled by selection/call-view.ts. */
  onActivity?: (work: Run | Job) => void;
  /** A `@mustFinish` call begins, and no owner has counted it yet. Filled by frameworks/react/view-model-owner.ts. */
  onWrite?: (call: Call) => void;
  /** A body has called `progress`. Filled by policies/timeout.ts. */
  onProgress?: (run: Run) => void;
  /** The `countCalls` of the job's lane has changed for the job's key. Filled by models/command/dropping.ts. */
  onCallCount?: (job: Job) => void;
  /** Returns what to run in the place of a body, if anything. Filled by testing/stub-body.ts. */
  stub?: (run: Run) => AnyFunction | undefined;
  /** A step of a generator body begins. Returns what to call after the step. Filled by optimistic/body-assignments.ts. */
  step?: (run: Run) => (() => void) | undefined;
  /** The moment from which on a cached or shared result is good enough for a job; `Infinity` if none is. Filled by reads/freshness.ts. */
  notBefore?: (job: Job, inFlight: (Parent & { asOf: number }) | undefined) => number;
}

export const seams: Seams = {};

const listeners = /* @__PURE__ */ new Set<unknown>();

/** Adds a listener for good, unless it has been added. */
export function listen<Name extends keyof Events>(name: Name, listener: Events[Name]): void {
  if (listeners.has(listener)) return;
  listeners.add(listener);
  const [earlier, next] = [seams[name], listener] as AnyFunction[];
  (seams[name] as unknown) = earlier ? (a: unknown, b: unknown) => (earlier(a, b), next(a, b)) : next;
}
