import { track, WrapperMember } from '../decorating/wrappers';
import type { Call } from '../engine/call';
import { currentScope } from '../engine/run';
import { withinScope } from '../engine/scope';
import type { Read } from '../reads/read';
import { skipCaches } from '../reads/trace';
import { byNewerCall, cancellation, type Cause } from '../support/causes';
import { entryOf, noop } from '../support/values';

const members = new Map<string, WrapperMember>();

export interface LoadOptions {
  /** Whether the calls that the loader makes skip their caches. */
  readonly isFresh: boolean;
  /** Whether it only adds to what is loaded, as a list's next page does. */
  readonly isPartial?: boolean;
  readonly subject?: unknown;
}

/** The tracked calls of a resource, a list or a poll, one at a time. Call its methods inside `actApart`. */
export class Loader<A extends unknown[]> {
  readonly load: (...args: A) => Promise<unknown>;
  private isFresh = false;
  private trustsCaches = true;

  /** `onEnd` gets the outcome of a load before hooks, listeners or callers do. It is not called for one that is stopped or replaced. */
  constructor(
    target: object,
    name: string,
    private readonly read: Read,
    body: (...args: A) => Generator<unknown, unknown, never>,
    private readonly onEnd: (ok: boolean, outcome: unknown) => void,
  ) {
    const begin = (...args: A): unknown => {
      if (this.isFresh || !this.trustsCaches || this.current?.isFresh) skipCaches(!this.trustsCaches);
      return body(...args);
    };
    const member = entryOf(members, name, () => new WrapperMember(name, {}));
    this.load = track(begin, member, target);
  }

  get current(): Call | undefined {
    return this.read.waits.load;
  }

  start(args: A, { isFresh, isPartial, subject }: LoadOptions): void {
    const outer = currentScope()?.onCall;
    this.stop(byNewerCall());
    this.isFresh = isFresh;
    this.trustsCaches = this.read.trustsCaches(subject);
    this.read.noteStart(!isPartial, subject);
    const onCall = (call: Call): void => {
      this.read.waits.noteLoad(call);
      call.afterSettling((ok, outcome) => {
        if (this.current !== call) return;
        this.read.waits.load = undefined;
        this.onEnd(ok, outcome);
        if (!this.current) this.read.noteEnd(ok);
      });
      outer?.(call);
    };
    withinScope({ onCall }, () => this.load(...args)).catch(noop);
  }

  /** A load that a sweep spares goes on for those who wait for it, but is no longer the model's. */
  stop(cause: Cause): void {
    const { current } = this;
    if (!current) return;
    this.read.waits.load = undefined;
    this.read.noteEnd(false);
    if (cause.sweep) current.abandon(cancellation(current.label, cause));
    else current.cancel(cause);
  }

  /** Also waits for a load that takes the place of this one. Never rejects. */
  async whenSettled(): Promise<void> {
    while (this.current) await this.current.promise.catch(noop);
  }
}
