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
import { attributeBodyTo } from '../optimistic/body-assignments';
import { changeFor, type Change } from '../optimistic/change';
import { callThatSent, followerStillWaiting, watchSending } from '../optimistic/shared-requests';
import { registerUndoable } from '../optimistic/undo-functions';
import { Write } from '../optimistic/write';
import { atOnce, isCancellation, misuse, report } from '../support/errors';
import { afterPromiseChains } from '../support/microtasks';
import { aFunction } from '../support/options';
import { isFunction } from '../support/values';

/** The options of `@optimistic`. `T` is the instance, and `A` the member's arguments. */
export interface OptimisticOptions<T = AnyInstance, A extends unknown[] = AnyArguments> extends PolicyOptions<T, A> {
  /**
   * Makes the optimistic changes, as soon as the call arrives. It may return an undo function of its own, which is called with
   * `'error'` or `'cancelled'` if the call is rolled back.
   */
  apply: (this: T, change: Change, ...args: A) => unknown;
  /**
   * Gets the result on success, before the caller resumes. Its changes replace those that `apply` made to the same things. The
   * changes of newer calls still show on top. Default: the changes of `apply` stay.
   */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- a decorator's options cannot see the member's result
  confirm?: NoInfer<(this: T, change: Change, result: any, ...args: A) => unknown>;
}

export interface Optimistic {
  <T = AnyInstance, A extends unknown[] = AnyArguments>(options: OptimisticOptions<T, A>): NoInfer<MemberDecorator<T, A>>;
  // The overload that wraps a function must come last; the comment in `PlainPolicy` says why.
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
      // `confirm` has thrown, but the server has accepted the write, so the call still succeeds. Report the error, and reload
      // the affected models, since the screen may be wrong.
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
  const endUndoable = isFunction(undo) ? registerUndoable() : (end?: () => void): void => end?.();

  /**
   * Keeps or rolls back the changes, given the outcome of `answered`. That is normally this call. If this call was cancelled
   * while a newer one shares its request, the request goes on, so the changes stay and the newer call's outcome decides.
   */
  function conclude(ok: boolean, outcome: unknown, answered: Call): void {
    // A reset marks only unsettled calls. If `call` was cancelled earlier, only `answered`, which shares its request, has the mark.
    call.registration.isForgotten ||= answered.registration.isForgotten;
    // The body may have succeeded only because a nested call swallowed its failure. Such a result is marked as not reusable, and
    // the affected models then reload.
    if (ok && callThatSent(answered) === call) return (endUndoable(), succeed(outcome, !isReusable(answered.asOf)));
    const follower = !ok && followerStillWaiting(call);
    if (follower) {
      attributeBodyTo(follower, write);
      return follower.afterSettling((ok, outcome) => conclude(ok, outcome, follower));
    }
    if (!ok && !isCancellation(outcome)) why = 'error';
    endUndoable(() => write.end(false, !ok), why === 'cancelled');
    if (ok) return;
    // A body that is still running well after its call has failed may yet reach the server, so reload when that body ends.
    afterPromiseChains(() => (job.onEnd = () => write.invalidateReads()));
    // A body that awaits `Promise.all` of several writes fails with the first of them. The others go on, and may reach the
    // server after the reload, so reload again as each one settles.
    for (const part of runsOf(call).flatMap(callsNestedIn))
      if (part.route.mustFinish) part.afterSettling(() => write.invalidateReads());
  }

  job.onSettle = (_job, outcome, ok) => conclude(ok, outcome, call);
  watchSending(call);
  job.proceed();
}

/**
 * Shows the result of a write at once, and rolls it back if the call fails or is cancelled, in whatever order overlapping calls
 * end.
 *
 * Watch out: `apply` runs before the body, so the body already sees the changed data. Pass the wanted value as an argument.
 *
 * >```ts
 * >@mustFinish()
 * >@optimistic({ apply: (change, post: Post, liked: boolean) => change(post, { liked }) })
 * >@limit(1)
 * >async like(post: Post, liked: boolean) { await api.like(post.id, liked); }
 * >```
 *
 * @example
 * // It also wraps a function.
 * const like = optimistic((post: Post, liked: boolean) => api.like(post.id, liked), {
 *   apply: (change, post, liked) => change(post, { liked }),
 * });
 */
export const optimistic = policyDecorator<OptimisticOptions, Optimistic>({
  name: 'optimistic',
  rules: { apply: aFunction, confirm: aFunction },
  required: ['apply'],
  traits: () => ({ isWrite: true }),
  open: (options) => ({ enter: (job) => applyChanges(job, options) }),
});
