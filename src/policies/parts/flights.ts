import type { Key } from '../../support/keys';
import { emit } from '../../tracking/emit';
import type { Job } from '../../tracking/job';
import type { Lane } from '../../tracking/policy';
import { Shared } from './shared';

/** A lane in which calls with one key share the work in flight. `onValue` gets each success that was not forgotten meanwhile. */
export function flights(onValue?: (key: Key, value: unknown) => void): Required<Lane> {
  const inFlight = new Map<Key, Shared>();

  function takeOff(job: Job): void {
    const { key } = job;
    const flight = new Shared((ok, outcome) => {
      if (inFlight.get(key) !== flight) return;
      inFlight.delete(key);
      if (ok) onValue?.(key, outcome);
    });
    inFlight.set(key, flight);
    flight.add(job);
    flight.run(job);
  }

  return {
    enter(job) {
      const flight = job.call.isFresh ? undefined : inFlight.get(job.key);
      if (!flight) return takeOff(job);
      flight.add(job);
      emit?.(job.call, 'join');
    },
    forget(only) {
      if (only) inFlight.delete(only.key);
      else inFlight.clear();
    },
  };
}
