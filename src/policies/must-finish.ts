import { policyDecorator } from '../decorating/policy-decorator';
import type { PlainPolicy } from '../decorating/types';
import { connectGuardian } from '../must-finish/guardian';

/** Marks a write that outlives its page: when its whole target or its caller is cancelled, it is flushed and left to finish. */
export const mustFinish = policyDecorator<unknown, PlainPolicy>({
  name: 'mustFinish',
  rules: {},
  traits() {
    connectGuardian();
    return { mustFinish: true };
  },
  open: () => ({ enter: (job) => job.proceed() }),
});
