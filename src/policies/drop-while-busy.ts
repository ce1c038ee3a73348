import { definePolicy } from '../decorating/define-policy';
import type { GroupOptions, PlainPolicy } from '../decorating/types';

/** Cancels new calls while one is unsettled. */
export const dropWhileBusy = definePolicy<GroupOptions, PlainPolicy<GroupOptions>>({
  name: 'dropWhileBusy',
  rules: {},
  hasGroups: true,
  open() {
    let isTaken = false;
    return {
      enter(job) {
        if (isTaken) return job.cancel('dropped');
        isTaken = true;
        job.onSettle = () => (isTaken = false);
        job.proceed();
      },
    };
  },
});
