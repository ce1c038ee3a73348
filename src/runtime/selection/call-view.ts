import type { Call } from '../engine/call';
import type { Job } from '../engine/job';
import { callsOver, isActive, runsOf, workOf } from '../engine/nesting';
import { cancelCall } from '../engine/promises';
import type { Run } from '../engine/run';
import { seams } from '../engine/seams';
import { actApart } from '../reactive/act';
import { Watchable } from '../reactive/cells';
import { liveView } from '../reactive/live-view';
import type { MemberName } from '../state/member';
import type { Registration } from '../state/registration';
import type { Progress } from '../state/tally';
import { entryOf } from '../support/values';

/** A live view of one unsettled call. Once the call has settled, it keeps its last values. */
export interface CallView<A extends readonly unknown[] = readonly unknown[]> {
  /** The `id` of the call's events. It is higher for a later call, and suits React's `key`. */
  readonly id: number;
  /** The instance, the class of a static member, or the wrapped function. */
  readonly target: object;
  /** The name of the member. */
  readonly name: MemberName;
  /** The arguments of the call. */
  readonly args: A;
  /** `'running'` while a body executes for it, its own or a shared one. */
  readonly status: 'running' | 'queued';
  /** The number of its latest attempt. */
  readonly attempt: number;
  /** The failure of the last attempt that failed. */
  readonly error: unknown;
  /** What its run last reported. */
  readonly progress: Progress | undefined;
  /** As `cancel(promise)`. Needs no `this`. */
  cancel(this: void): void;
}

type Activity = Pick<CallView, 'status' | 'attempt' | 'error' | 'progress'>;

function activityOf(call: Call): Activity {
  const work = workOf(call) as Partial<Job & Run>[];
  const run = runsOf(call).find(({ isBody }) => isBody);
  return {
    status: run && isActive(run) ? 'running' : 'queued',
    attempt: Math.max(...work.map(({ request }) => request?.attempt ?? 1)),
    error: work
      .map(({ lastError }) => lastError)
      .filter((error) => error !== undefined)
      .pop(),
    progress: run?.progress,
  };
}

/** The changing part of a view. */
class Watched extends Watchable {
  private last: Activity;

  constructor(private readonly call: Call) {
    super();
    this.last = activityOf(call);
  }

  get now(): Activity {
    return this.call.phase === 'settled' ? this.last : (this.last = activityOf(this.call));
  }
}

const getters: { [Name in keyof Activity]: (watched: Watched) => Activity[Name] } = {
  status: ({ now }) => now.status,
  attempt: ({ now }) => now.attempt,
  error: ({ now }) => now.error,
  progress: ({ now }) => now.progress,
};
const watchedCalls = new WeakMap<Call, Watched>();
const views = new WeakMap<Registration, CallView>();

function noteActivity({ parent }: Run | Job): void {
  for (const call of callsOver(parent)) watchedCalls.get(call)?.touch();
}

/** The view of a call as one of the registration's member. */
export function callViewOf(registration: Registration): CallView {
  return entryOf(views, registration, () => {
    const call = registration.call;
    const { owner, member } = registration.ledger;
    const watched = entryOf(watchedCalls, call, () => new Watched(call));
    const constants = {
      id: call.id,
      target: owner.target,
      name: member.name,
      args: call.args,
      cancel: () => actApart(cancelCall, call.promise),
    };
    seams.onActivity = noteActivity;
    return liveView<Activity, Watched>(getters, (get) => watched.read(get), constants) as CallView;
  });
}
