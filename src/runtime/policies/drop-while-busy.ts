import { policyDecorator } from '../decorating/policy-decorator';
import type { AnyArguments, AnyInstance, GroupOptions, PlainPolicy, PolicyOptions } from '../decorating/types';
import { makeRoomFor, orderOf } from '../engine/priority';
import { seams } from '../engine/seams';
import { isOfSameUser } from '../reads/leaving';
import type { Cause } from '../support/causes';
import { aBoolean } from '../support/options';
import { aConcurrency, type ConcurrencyOptions } from './parts/concurrency';
import { Shared } from './parts/shared';

export interface DropWhileBusySettings extends GroupOptions, ConcurrencyOptions {
  /** A dropped caller gets the outcome of the newest call that is running, instead of being cancelled. Default false. */
  follow?: boolean;
}

/** The options of `@dropWhileBusy`. `T` is the instance, and `A` the member's arguments. */
export interface DropWhileBusyOptions<T = AnyInstance, A extends unknown[] = AnyArguments>
  extends DropWhileBusySettings, PolicyOptions<T, A> {}

const BUSY: Cause = { text: 'the member was busy', reason: 'dropped' };

/**
 * Cancels new calls while one is unsettled, so that a double click sends one request.
 *
 * Watch out: it ignores the arguments, so a click on a second row is dropped too. For rows, give a `key`.
 *
 * >```ts
 * >@mustFinish()
 * >@dropWhileBusy({ key: (id: number) => id })
 * >async approve(id: number) { await api.approve(id); }
 * >```
 *
 * @example
 * // It also wraps a function.
 * const refresh = dropWhileBusy(() => api.search(''));
 */
export const dropWhileBusy = policyDecorator<DropWhileBusySettings, PlainPolicy<DropWhileBusySettings>>({
  name: 'dropWhileBusy',
  rules: { follow: aBoolean, concurrency: aConcurrency },
  hasGroups: true,
  traits: ({ concurrency = 1 }) => ({ dropsAt: concurrency }),
  open({ follow, concurrency = 1 }) {
    const running: Shared[] = [];
    return {
      // A cache's refresh is left out, since it gives way to any call.
      countCalls: () => running.filter(({ leader }) => orderOf(leader!)).length,
      enter(job) {
        if (running.length >= concurrency)
          makeRoomFor(
            job,
            running.map(({ leader }) => leader!),
          );
        if (running.length >= concurrency) {
          const newest = running[running.length - 1];
          // A call that was spared by a reset has no outcome for those that come after it, unless a spared call has made them.
          const isOutdated = newest.leader!.call.registration.isForgotten && !job.call.registration.isForgotten;
          return follow && !isOutdated && isOfSameUser(newest.leader!, job) ? newest.join(job) : job.cancel(BUSY);
        }
        const work: Shared = new Shared(() => {
          running.splice(running.indexOf(work), 1);
          seams.onCallCount?.(job);
        });
        running.push(work);
        seams.onCallCount?.(job);
        work.add(job);
        work.run(job);
      },
    };
  },
});
