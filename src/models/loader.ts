import { withinScope } from '../api/scope';
import { track, WrapperMember } from '../decorating/wrappers';
import type { Call } from '../engine/call';
import { currentScope } from '../engine/run';
import { CancelledError, type CancelReason } from '../support/errors';
import { entryOf, noop } from '../support/values';
import { skipCaches } from './repeating';

const members = new Map<string, WrapperMember>();

/** The tracked calls of a model that loads one thing at a time. Call its methods inside `act`. */
export class Loader<I, T> {
  private readonly load: (input: I) => Promise<unknown>;
  private current: Call | undefined = undefined;
  private isFresh = false;

  /** `onEnd` gets the outcome of a load before hooks, listeners or callers do. It is not called for one that is stopped or replaced. */
  constructor(
    target: object,
    name: string,
    body: (input: I) => Generator<unknown, T, unknown>,
    private readonly onEnd: (ok: boolean, outcome: unknown) => void,
  ) {
    const begin = (input: I): unknown => {
      if (this.isFresh || this.current?.isFresh) skipCaches();
      return body(input);
    };
    this.load = track(
      begin,
      entryOf(members, name, () => new WrapperMember(name, {})),
      target,
    );
  }

  start(input: I, isFresh: boolean): void {
    const outer = currentScope()?.onCall;
    this.stop('superseded');
    this.isFresh = isFresh;
    const onCall = (call: Call): void => {
      this.current = call;
      call.afterSettling((ok, outcome) => {
        if (this.current !== call) return;
        this.current = undefined;
        this.onEnd(ok, outcome);
      });
      outer?.(call);
    };
    withinScope({ onCall }, () => this.load(input)).catch(noop);
  }

  stop(reason: CancelReason): void {
    const { current } = this;
    this.current = undefined;
    current?.settle(false, new CancelledError(reason));
  }

  /** Also waits for a load that takes the place of this one. Never rejects. */
  async whenSettled(): Promise<void> {
    while (this.current) await this.current.promise.catch(noop);
  }
}
