import { policyDecorator } from '../decorating/policy-decorator';
import type { PlainPolicy } from '../decorating/types';
import { connectMustFinish, watchCall } from '../must-finish/connect';
import { lossOf } from '../must-finish/lost-writes';
import { causeOf } from '../support/causes';
import { isCancellation } from '../support/errors';

/** Marks a write that outlives its page: when its whole target or its caller is cancelled, it is flushed and left to finish. */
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
