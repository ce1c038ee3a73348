import type { Lane } from '../../engine/job';
import { lanePerKey } from '../../engine/lane-per-key';
import { now } from '../../support/clock';
import type { Key } from '../../support/keys';

/** A lane for each key, for a policy that must remember a key's last call for `keepFor` ms after that call has ended. */
export function keptLanePerKey(open: () => Lane, keepFor: number): Lane {
  if (!keepFor) return lanePerKey(open);
  const idle = new Map<Key, { lane: Lane; keepUntil: number }>();
  const inUse = lanePerKey(reopen, (key, lane) => idle.set(key, { lane, keepUntil: now() + keepFor }));
  let nextCleanUp = 0;

  function reopen(key: Key): Lane {
    const kept = idle.get(key);
    idle.delete(key);
    return kept && kept.keepUntil > now() ? kept.lane : open();
  }

  /** Later calls free the idle lanes, because a timer would outlive the work. */
  function dropExpired(time: number): void {
    if (time < nextCleanUp) return;
    nextCleanUp = time + keepFor;
    for (const [key, { keepUntil }] of idle) if (keepUntil <= time) idle.delete(key);
  }

  return {
    enter(job) {
      dropExpired(now());
      inUse.enter(job);
    },
    reset(only) {
      inUse.reset!(only);
      idle.forEach(({ lane }) => lane.reset?.(only));
    },
  };
}
