import type { Key } from '../support/keys';
import { entryOf } from '../support/values';
import type { Lane } from './job';

interface KeyedLane {
  lane: Lane;
  jobs: number;
  leave: () => void;
}

/** A lane that opens one for each key, and drops it when its last call has ended. `onIdle` may keep the dropped one. */
export function lanePerKey(open: (key: Key) => Lane, onIdle?: (key: Key, lane: Lane) => void): Lane {
  const lanes = new Map<Key, KeyedLane>();

  function openKeyed(key: Key): KeyedLane {
    const keyed: KeyedLane = {
      lane: open(key),
      jobs: 0,
      leave() {
        if (--keyed.jobs) return;
        lanes.delete(key);
        onIdle?.(key, keyed.lane);
      },
    };
    return keyed;
  }

  return {
    enter(job) {
      const keyed = entryOf(lanes, job.key, () => openKeyed(job.key));
      keyed.jobs++;
      job.leaveLane = keyed.leave;
      keyed.lane.enter(job);
    },
    countCalls: (key) => lanes.get(key)?.lane.countCalls?.(key) ?? 0,
    reset: (only) => lanes.forEach(({ lane }) => lane.reset?.(only)),
  };
}
