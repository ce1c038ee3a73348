import { policyDecorator } from '../decorating/policy-decorator';
import type { GroupOptions, PlainPolicy } from '../decorating/types';
import { aBoolean } from '../support/options';
import { Shared } from './parts/shared';

export interface DropWhileBusyOptions extends GroupOptions {
  /** A dropped caller gets the outcome of the call that is running, instead of being cancelled. Default false. */
  follow?: boolean;
}

/** Cancels new calls while one is unsettled. */
export const dropWhileBusy = policyDecorator<DropWhileBusyOptions, PlainPolicy<DropWhileBusyOptions>>({
  name: 'dropWhileBusy',
  rules: { follow: aBoolean },
  hasGroups: true,
  open({ follow }) {
    let running: Shared | undefined;
    return {
      enter(job) {
        if (running) return follow ? running.join(job) : job.cancel('dropped');
        const work = (running = new Shared(() => (running = undefined)));
        work.add(job);
        work.run(job);
      },
    };
  },
});
