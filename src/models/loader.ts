import type { Read } from '../reads/read';
import { withinScope } from '../engine/scope';
import { track, WrapperMember } from '../decorating/wrappers';
import type { Call } from '../engine/call';
import { currentScope } from '../engine/run';
import { CancelledError, type CancelReason } from '../support/errors';
import { entryOf, noop } from '../support/values';
import { skipCaches } from '../reads/trace';

const members = new Map<string, WrapperMember>();

/** The tracked calls of a resource or a poll, one at a time. Call its methods inside `actApart`. */
export class Loader<A extends unknown[]> {
  private readonly load: (...args: A) => Promise<unknown>;
  private current: Call | undefined = undefined;
  private isFresh = false;
  private trustsCaches = true;

  /** `onEnd` gets the outcome of a load before hooks, listeners or callers do. It is not called for one that is stopped or replaced. */
  constructor(
    target: object,
    name: string,
    private readonly read: Read,
    body: (...args: A) => Generator<unknown, unknown, unknown>,
    private readonly onEnd: (ok: boolean, outcome: unknown) => void,
  ) {
    const begin = (...args: A): unknown => {
      if (this.isFresh || !this.trustsCaches || this.current?.isFresh) skipCaches(!this.trustsCaches);
      return body(...args);
    };
    const member = entryOf(members, name, () => new WrapperMember(name, {}));
    this.load = track(begin, member, target);
  }

  start(args: A, isFresh: boolean, subject?: unknown): void {
    const outer = currentScope()?.onCall;
    this.stop('superseded');
    this.isFresh = isFresh;
    this.trustsCaches = this.read.trustsCaches(subject);
    this.read.noteStart(true, subject);
    const onCall = (call: Call): void => {
      this.current = call;
      call.afterSettling((ok, outcome) => {
        if (this.current !== call) return;
        this.current = undefined;
        this.onEnd(ok, outcome);
        if (!this.current) this.read.noteEnd(ok);
      });
      outer?.(call);
    };
    withinScope({ onCall }, () => this.load(...args)).catch(noop);
  }

  stop(reason: CancelReason): void {
    const { current } = this;
    if (!current) return;
    this.current = undefined;
    this.read.noteEnd(false);
    current.settle(false, new CancelledError(reason));
  }

  /** Also waits for a load that takes the place of this one. Never rejects. */
  async whenSettled(): Promise<void> {
    while (this.current) await this.current.promise.catch(noop);
  }
}
