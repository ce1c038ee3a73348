import { policyDecorator } from '../decorating/policy-decorator';
import type { PlainPolicy } from '../decorating/types';
import { seams } from '../engine/seams';
import { guardian } from '../must-finish/guardian';

seams.guardian = guardian;

/** Marks a write that outlives its page: when its whole target or its caller is cancelled, it is flushed and left to finish. */
export const mustFinish = policyDecorator<unknown, PlainPolicy>({
  name: 'mustFinish',
  rules: {},
  traits: () => ({ mustFinish: true }),
  open: () => ({ enter: (job) => job.proceed() }),
});
