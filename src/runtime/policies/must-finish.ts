import { policyDecorator } from '../decorating/policy-decorator';
import type { AnyArguments, AnyInstance, PlainPolicy, PolicyOptions } from '../decorating/types';
import { connectMustFinish, watchCall } from '../must-finish/connect';
import { lossOf } from '../must-finish/lost-writes';
import { causeOf } from '../support/causes';
import { isCancellation } from '../support/errors';

/** The options of `@mustFinish`. `T` is the instance, and `A` the member's arguments. */
export type MustFinishOptions<T = AnyInstance, A extends unknown[] = AnyArguments> = PolicyOptions<T, A>;

/**
 * Marks a write, which then outlives its page. It goes on when its whole target or its caller is cancelled, and `drain` and
 * `dispose` wait for it. To cancel it, name it: `cancel(vm, 'save')`.
 *
 * Watch out: a decorated member that the body calls after a plain `await` can still be cancelled. Put that call in
 * `run.guard(…)`, or use `@stoppable`.
 *
 * >```ts
 * >@mustFinish()
 * >@limit(1)
 * >async save(book: Book) { await api.save(book); }
 * >```
 *
 * @example
 * // It also wraps a function.
 * const save = mustFinish(limit((book: Book) => api.save(book), 1));
 */
export const mustFinish = policyDecorator<unknown, PlainPolicy>({
  name: 'mustFinish',
  rules: {},
  traits() {
    connectMustFinish();
    return { mustFinish: true, isWrite: true, onCall: watchCall };
  },
  open: () => ({
    enter(job) {
      // A callback of a policy beneath, or a policy of the app's own, may have waited for a call too.
      job.onFailure = (error) =>
        job.fail(isCancellation(error) && causeOf(error)?.isTargetWide ? lossOf(job.call.label, error) : error);
      job.proceed();
    },
  }),
});
