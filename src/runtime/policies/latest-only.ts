import { policyDecorator } from '../decorating/policy-decorator';
import type { AnyArguments, AnyInstance, GroupOptions, PlainPolicy, PolicyOptions } from '../decorating/types';
import type { Job, Lane } from '../engine/job';
import { orderOf } from '../engine/priority';
import { emit } from '../state/emit';
import { byNewerCall, cancellation } from '../support/causes';
import { List } from '../support/list';
import { aBoolean } from '../support/options';
import { aConcurrency, type ConcurrencyOptions } from './parts/concurrency';
import { Shared } from './parts/shared';

export interface LatestOnlySettings extends GroupOptions, ConcurrencyOptions {
  /** The callers of older calls get the newest call's outcome, instead of being cancelled. Default false. */
  follow?: boolean;
}

/** The options of `@latestOnly`. `T` is the instance, and `A` the member's arguments. */
export interface LatestOnlyOptions<T = AnyInstance, A extends unknown[] = AnyArguments>
  extends LatestOnlySettings, PolicyOptions<T, A> {}

// Both lanes go by call order, not by arrival: a hook or a policy above can let a newer call arrive first.

/** The unsettled jobs, oldest first. */
class CancelOldest extends List<Job> implements Lane {
  constructor(private readonly concurrency: number) {
    super();
  }

  enter(job: Job): void {
    let newer: Job | undefined;
    for (let other = this.last; other && orderOf(other) > orderOf(job); other = other.previous) newer = other;
    this.add(job, newer);
    job.onSettle = this.leave;
    if (this.size > this.concurrency) this.first!.cancel(byNewerCall(job.call.id));
    job.proceed();
  }

  private readonly leave = (job: Job): void => this.remove(job);
}

/** Shared work, and the job whose run it is. */
interface Running {
  readonly work: Shared;
  leader: Job;
}

function followNewest(concurrency: number): Lane {
  /** Oldest first. */
  const running: Running[] = [];

  function open(leader: Job): Running {
    const current: Running = { leader, work: new Shared(() => running.splice(running.indexOf(current), 1)) };
    return current;
  }

  return {
    enter(job) {
      const isFull = running.length >= concurrency;
      if (isFull && orderOf(running[0].leader) > orderOf(job)) return running[running.length - 1].work.join(job);
      // The callers of the oldest work stay with it, and it becomes the new call's.
      const current = isFull ? running.shift()! : open(job);
      const { work, leader: previous } = current;
      current.leader = job;
      running.push(current);
      running.sort((a, b) => orderOf(a.leader) - orderOf(b.leader));
      if (isFull) work.replaceWith(job, cancellation(previous.call.label, byNewerCall(job.call.id)));
      else work.add(job);
      if (isFull && !previous.settled) emit?.(previous.call, 'join');
      if (current.leader === job) work.run(job);
    },
  };
}

/**
 * Makes a new call cancel the older ones, so that a slow old answer never shows. Use it for reads, never for writes.
 *
 * Watch out: a cancelled `async` body runs on, and can still assign a stale result. Return the result and read it from `stateOf`,
 * or use `currentRun().guard` or `@stoppable`.
 *
 * >```ts
 * >get books(): Book[] { return stateOf(this, 'search').value ?? []; }
 * >
 * >@latestOnly()
 * >async search(text: string) { return api.search(text, currentRun().signal); }
 * >```
 *
 * @example
 * // It also wraps a function.
 * const search = latestOnly((text: string) => api.search(text));
 */
export const latestOnly = policyDecorator<LatestOnlySettings, PlainPolicy<LatestOnlySettings>>({
  name: 'latestOnly',
  rules: { follow: aBoolean, concurrency: aConcurrency },
  hasGroups: true,
  replacesCalls: true,
  traits: ({ concurrency = 1 }) => ({ supersedes: concurrency === 1 }),
  open: ({ follow, concurrency = 1 }) => (follow ? followNewest(concurrency) : new CancelOldest(concurrency)),
});
