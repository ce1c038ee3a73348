import { track, WrapperMember } from '../decorating/wrappers';
import type { Call } from '../engine/call';
import { currentScope } from '../engine/run';
import { withEachCall } from '../engine/scope';
import { nearestMustFinish } from '../must-finish/calls';
import { markFresh } from '../reads/freshness';
import { beginLoad, currentLoad } from '../reads/loads';
import { INPUT_CHANGED, type Read } from '../reads/read';
import { byNewerCall, cancellation, causeOf, type Cause } from '../support/causes';
import { entryOf, noop } from '../support/values';

const members = new Map<string, WrapperMember>();

/** How often a load starts again because a resource that it waits for has a new input. A source may give a new one each time. */
const MAX_RESTARTS = 1000;

export interface LoadOptions {
  /** The loader's own calls take no cached or shared result from before this moment, if there is one. */
  readonly notBefore?: number;
  /** Whether it only adds to what is loaded, as a list's next page does. */
  readonly isPartial?: boolean;
}

/** Runs the body of a load. Only the app's cancellation of the load itself may leave a read with neither a value nor an error. */
function* untilAnswered(body: () => Generator<unknown, unknown, never>): Generator<unknown, unknown, never> {
  const { label, request } = currentScope()!.run!;
  for (let restarts = 0; ; restarts++) {
    try {
      return yield* body();
    } catch (error) {
      const cause = causeOf(error);
      if (!cause || cause.thrownBy === request.call.id) throw error;
      currentLoad().swallowed = undefined;
      // A write may have come to wait for this load just after a sweep, and too late to protect its calls.
      const isNeeded = cause.isTargetWide && !restarts && nearestMustFinish(request.call);
      if (!isNeeded && (cause !== INPUT_CHANGED || restarts === MAX_RESTARTS))
        throw new Error(`${label} has failed, since ${(error as Error).message}`, { cause: error });
    }
  }
}

/** The tracked calls of a resource, a list or a poll, one at a time. Call its methods inside `actApart`. */
export class Loader<A extends unknown[]> {
  readonly load: (...args: A) => Promise<unknown>;

  /** `onEnd` gets the outcome of a load before hooks, listeners or callers do. It is not called for one that is stopped or replaced. */
  constructor(
    target: object,
    name: string,
    private readonly read: Read,
    body: (...args: A) => Generator<unknown, unknown, never>,
    private readonly onEnd: (ok: boolean, outcome: unknown) => void,
  ) {
    const member = entryOf(members, name, () => new WrapperMember(name, { passesFreshOn: true }));
    this.load = track((...args: A) => untilAnswered(() => body(...args)), member, target);
  }

  get current(): Call | undefined {
    return this.read.waits.load;
  }

  start(args: A, { notBefore, isPartial }: LoadOptions): void {
    const { read } = this;
    this.stop(byNewerCall());
    read.noteStart(!isPartial);
    const onCall = (call: Call): void => {
      beginLoad(call, read.notBefore);
      markFresh(call, notBefore ?? 0);
      read.waits.noteLoad(call);
      call.afterSettling((ok, outcome) => {
        if (this.current !== call) return;
        read.waits.load = undefined;
        this.onEnd(ok, outcome);
        if (!this.current) read.noteEnd(ok);
      });
    };
    withEachCall(onCall, () => this.load(...args)).catch(noop);
  }

  /** A load that a sweep spares goes on for those who wait for it, but is no longer the model's. */
  stop(cause: Cause): void {
    const { current } = this;
    if (!current) return;
    this.read.waits.load = undefined;
    this.read.noteEnd(false);
    if (cause.isTargetWide) current.abandon(cancellation(current.label, cause));
    else current.cancel(cause);
  }

  /** Also waits for a load that takes the place of this one. Never rejects. */
  async whenSettled(): Promise<void> {
    while (this.current) await this.current.promise.catch(noop);
  }
}
