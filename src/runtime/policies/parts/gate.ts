import { QueueFullError } from '../../support/errors';
import { List } from '../../support/list';
import type { Job } from '../../engine/job';

export interface QueueOptions {
  /** With this many calls waiting, the next rejects with `QueueFullError`. Default 1,000,000. */
  maxQueue?: number;
}

export interface GateRule {
  /** Whether the job may start, if `ahead` others that have been let through start first. A throw fails the job. */
  hasRoom(job: Job, ahead: number): boolean;
  start(job: Job): void;
  /** Nothing is waiting any more. */
  onEmpty?(): void;
}

export interface Gate {
  enter(job: Job): void;
  /** Lets waiting jobs through while there is room. */
  pump(): void;
}

/** A first-in, first-out queue in front of a scarce thing. */
export function gate({ maxQueue = 1_000_000 }: QueueOptions, rule: GateRule): Gate {
  const waiting = new List<Job>();
  /** Jobs that have been let through, and start in a microtask. */
  let woken = 0;
  let isPumping = false;

  function letThrough(job: Job): void {
    woken++;
    job.onSettle = leaveWoken;
    job.wake();
  }

  function resume(job: Job): void {
    woken--;
    job.onSettle = undefined;
    rule.start(job);
    pump();
  }

  function leaveWoken(): void {
    woken--;
    pump();
  }

  function leaveQueue(job: Job): void {
    waiting.remove(job);
    pump();
  }

  function pump(): void {
    if (isPumping) return;
    isPumping = true;
    for (let job = waiting.first; job; job = waiting.first) {
      try {
        if (!rule.hasRoom(job, woken)) break;
        if (job.settled) continue;
        waiting.remove(job);
        letThrough(job);
      } catch (error) {
        job.fail(error);
      }
    }
    isPumping = false;
    if (!waiting.size) rule.onEmpty?.();
  }

  function enter(job: Job): void {
    if (waiting.size) pump();
    const hasRoom = !waiting.size && rule.hasRoom(job, woken);
    if (job.settled) return;
    if (hasRoom && !woken) return rule.start(job);
    if (!hasRoom && waiting.size >= maxQueue) {
      pump();
      throw new QueueFullError(`${job.call.label}: the queue is full (maxQueue is ${maxQueue})`);
    }
    job.hold();
    job.onWake(resume);
    // With room, it still must not overtake those that were let through a moment ago.
    if (hasRoom) return letThrough(job);
    waiting.add(job);
    job.onSettle = leaveQueue;
  }

  return { enter, pump };
}
