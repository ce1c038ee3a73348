import { policyDecorator } from '../decorating/policy-decorator';
import type {
  AnyArguments,
  AnyInstance,
  InstanceOf,
  MemberDecorator,
  PolicyOptions,
  Wrappable,
  Wrapped,
} from '../decorating/types';
import type { Call } from '../engine/call';
import type { Job } from '../engine/job';
import { isReusable } from '../engine/moments';
import { callsNestedIn, runsOf } from '../engine/nesting';
import { fileUnder } from '../optimistic/body-writes';
import { changeFor, type Change } from '../optimistic/change';
import { callThatSent, followerStillWaiting, watchSending } from '../optimistic/shared-requests';
import { takeTurn } from '../optimistic/undoing';
import { Write } from '../optimistic/write';
import { atOnce, isCancellation, misuse, report } from '../support/errors';
import { afterPromiseChains } from '../support/microtasks';
import { aFunction } from '../support/options';
import { isFunction } from '../support/values';

export interface OptimisticOptions<T = AnyInstance, A extends unknown[] = AnyArguments> extends PolicyOptions<T, A> {
  /** Makes the changes when the call arrives. A function that it returns is called, with `'error'` or `'cancelled'`, to undo it. */
  apply: (this: T, change: Change, ...args: A) => unknown;
  /** Runs on success, before the caller resumes. Its changes take the place of the call's own, beneath those of newer calls. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- a decorator's options cannot see the member's result
  confirm?: NoInfer<(this: T, change: Change, result: any, ...args: A) => unknown>;
}

export interface Optimistic {
  <T = AnyInstance, A extends unknown[] = AnyArguments>(options: OptimisticOptions<T, A>): NoInfer<MemberDecorator<T, A>>;
  // Last, for the reason that `PlainPolicy` gives.
  <F extends Wrappable>(fn: F, options: OptimisticOptions<InstanceOf<F>, Parameters<F>>): Wrapped<F>;
}

function applyChanges(job: Job, { apply, confirm }: OptimisticOptions): void {
  const { call, request } = job;
  const where = `@optimistic on ${call.label}`;
  const write = new Write(call, where);
  let why = 'cancelled';

  function run(name: string, callback: typeof apply, ...first: unknown[]): unknown {
    let isRunning = true;
    const change = changeFor(write, where, () => isRunning || misuse(where, `change works only until ${name} returns`));
    try {
      return atOnce(where, name, callback.call(call.instance, change, ...first, ...request.args));
    } finally {
      isRunning = false;
    }
  }

  function succeed(result: unknown, isUnsure: boolean): void {
    try {
      write.beginConfirming();
      if (confirm) run('confirm', confirm, result);
    } catch (error) {
      // The write itself has succeeded, and its caller is to know that.
      isUnsure = true;
      report(error);
    }
    write.end(true, isUnsure);
  }

  let undo: unknown;
  try {
    undo = run('apply', apply);
  } catch (error) {
    write.end(false, false);
    throw error;
  }
  if (isFunction(undo)) write.onUndo(() => undo.call(call.instance, why));
  if (job.settled) return write.end(false, false);
  const endTurn = isFunction(undo) ? takeTurn() : (end?: () => void): void => end?.();

  /** The changes stay for as long as this call's request goes on, so `answered` may be a call that has shared that request. */
  function conclude(ok: boolean, outcome: unknown, answered: Call): void {
    // A result that is not reusable may hide a swallowed failure of a call that the body made, so the screen has to load again.
    if (ok && callThatSent(answered) === call) return (endTurn(), succeed(outcome, !isReusable(answered.asOf)));
    const follower = !ok && followerStillWaiting(call);
    if (follower) {
      fileUnder(follower, write);
      return follower.afterSettling((ok, outcome) => conclude(ok, outcome, follower));
    }
    if (!ok && !isCancellation(outcome)) why = 'error';
    endTurn(() => write.end(false, !ok), why === 'cancelled');
    if (ok) return;
    afterPromiseChains(() => (job.onEnd = () => write.invalidateReads()));
    // `Promise.all` fails at the first part that does, and the others may reach the server after the reload.
    for (const part of runsOf(call).flatMap(callsNestedIn))
      if (part.route.mustFinish) part.afterSettling(() => write.invalidateReads());
  }

  job.onSettle = (_job, outcome, ok) => conclude(ok, outcome, call);
  watchSending(call);
  job.proceed();
}

/** Shows the result of a write at once, and takes it back if the write fails, in whatever order overlapping calls end. */
export const optimistic = policyDecorator<OptimisticOptions, Optimistic>({
  name: 'optimistic',
  rules: { apply: aFunction, confirm: aFunction },
  required: ['apply'],
  traits: () => ({ isWrite: true }),
  open: (options) => ({ enter: (job) => applyChanges(job, options) }),
});
