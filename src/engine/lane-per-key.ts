import { now } from '../support/clock';
import type { Key } from '../support/keys';
import { entryOf } from '../support/values';
import type { Lane } from './job';

interface KeyedLane {
  lane: Lane;
  jobs: number;
  keepUntil: number;
  leave: () => void;
}

/** A lane that opens one for each key, and frees it `keepFor` ms after its last call has ended. */
export function lanePerKey(open: () => Lane, keepFor: number): Lane {
  const lanes = new Map<Key, KeyedLane>();
  let nextSweep = 0;

  function openKeyed(key: Key): KeyedLane {
    const keyed: KeyedLane = {
      lane: open(),
      jobs: 0,
      keepUntil: 0,
      leave() {
        if (--keyed.jobs) return;
        if (keepFor) keyed.keepUntil = now() + keepFor;
        else lanes.delete(key);
      },
    };
    return keyed;
  }

  /** Later calls free the kept lanes, because a timer would outlive the work. */
  function sweep(wanted: Key): void {
    const time = now();
    const isDue = time >= nextSweep;
    if (isDue) nextSweep = time + keepFor;
    for (const key of isDue ? lanes.keys() : [wanted]) {
      const keyed = lanes.get(key);
      if (keyed && !keyed.jobs && keyed.keepUntil <= time) lanes.delete(key);
    }
  }

  return {
    enter(job) {
      if (keepFor) sweep(job.key);
      const keyed = entryOf(lanes, job.key, () => openKeyed(job.key));
      keyed.jobs++;
      job.leaveLane = keyed.leave;
      keyed.lane.enter(job);
    },
    reset: (only) => lanes.forEach(({ lane }) => lane.reset?.(only)),
  };
}
