import { policyDecorator } from '../decorating/policy-decorator';
import type { GroupOptions, PlainPolicy } from '../decorating/types';
import { CancelledError } from '../support/errors';
import { aBoolean } from '../support/options';
import { emit } from '../state/emit';
import type { Job, Lane } from '../engine/job';
import { Shared } from './parts/shared';

export interface LatestOnlyOptions extends GroupOptions {
  /** The callers of older calls get the newest call's outcome, instead of being cancelled. Default false. */
  follow?: boolean;
}

// Both lanes go by call order, not by arrival: a hook or a policy above can let a newer call arrive first.

function cancelOlder(): Lane {
  let latest: Job | undefined;

  function leave(job: Job): void {
    if (latest === job) latest = undefined;
  }

  return {
    enter(job) {
      const previous = latest;
      if (previous && previous.call.id > job.call.id) return job.cancel('superseded');
      latest = job;
      job.onSettle = leave;
      previous?.cancel('superseded');
      job.proceed();
    },
  };
}

function followNewest(): Lane {
  let shared: Shared | undefined;
  let latest: Job | undefined;

  return {
    enter(job) {
      const previous = latest;
      const work = (shared ??= new Shared(() => (shared = latest = undefined)));
      if (previous && previous.call.id > job.call.id) return work.join(job);
      work.add(job);
      latest = job;
      if (previous) work.abort(new CancelledError('superseded'));
      if (previous && !previous.settled) emit?.(previous.call, 'join');
      if (latest === job) work.run(job);
    },
  };
}

/** A new call cancels the older ones. */
export const latestOnly = policyDecorator<LatestOnlyOptions, PlainPolicy<LatestOnlyOptions>>({
  name: 'latestOnly',
  rules: { follow: aBoolean },
  hasGroups: true,
  open: ({ follow }) => (follow ? followNewest() : cancelOlder()),
});
