import { callsWaitingFor } from '../engine/awaiting-calls';
import type { Call } from '../engine/call';
import { Job } from '../engine/job';
import { callsAboveAny, workOf } from '../engine/nesting';
import { currentScope, type Run } from '../engine/run';
import { listen, seams } from '../engine/seams';
import { mustFinishCalls, nearestMustFinish } from '../must-finish/calls';
import { readOf } from '../reads/read';
import { isClosing } from '../state/family';
import { isCancellation } from '../support/errors';
import { refusalAfterDrain } from './stopped-bodies';

// A body may ask for a `drain` or `dispose`, and await it. Often that is a `logOut` which a click has called. But it may as well be
// the API client, which has met a 401 deep inside a save: `save` awaits `client.put`, which awaits `logOut`, which awaits `drain`.
// These calls cannot end before the drain does, so the drain neither waits for them nor cancels them. They are let go on only so
// that they can end the session: afterwards, none of them is tried again.

/** For each call that may not be cancelled with its target or its caller: how many drains and disposals it is waiting in. */
const protectedCalls = new WeakMap<Call, number>();
/** The calls that may not run their bodies again, each with the name of the function that has ended their session. */
const finalAttempts = new WeakMap<Call, string>();
/** The calls whose bodies may start no more writes. */
const withoutWrites = new WeakSet<Call>();

/** Whether the call has asked for a `drain` or `dispose` that is still waiting. Disposing its own target cancels it all the same. */
export function isProtected(call: Call): boolean {
  return !!protectedCalls.get(call) && !isClosing(call.registration.ledger.owner);
}

/** Stops a policy of the app's own, or another library's decorator, from trying again. */
function refuseAttempt(call: Call): void {
  const name = finalAttempts.get(call);
  if (name) call.settle(false, new Error(`${call.label} was not tried again, because ${name}() has ended its session`));
}

function refuseWrite({ request: { call: caller } }: Run, call: Call): void {
  if (withoutWrites.has(caller) && (call.route.isWrite || nearestMustFinish(call)))
    call.settle(false, refusalAfterDrain(call, caller));
}

/** The bodies that have asked for one `drain` or `dispose`, and the calls that wait for those bodies. */
export class AskingCode {
  readonly runs = new Set<Run>();
  /** The calls that were on the stack when it was asked for: `logOut`, and `put`, which called `logOut`, but not `save`. */
  readonly onStack = new Set<Call>();
  /** Those of `onStack` that had only just begun, as `logOut` had. They hold nothing that was loaded earlier. */
  readonly justBegun = new Set<Call>();
  private readonly protects = new Set<Call>();

  constructor(private readonly name: 'drain' | 'dispose') {}

  /** Adds a body: by default the one on the stack, if there is one. Returns the calls that this adds to `onStack`. */
  add(run = currentScope()?.run): Call[] {
    if (!run) return [];
    this.runs.add(run);
    const calls = [run.request.call];
    for (const call of calls) {
      this.onStack.add(call);
      if (call.phase !== 'starting') break;
      this.justBegun.add(call);
      if (call.callers.length) calls.push(call.callers[0].request.call);
    }
    return calls;
  }

  /** The calls that may be waiting right now. A body that did not await the answer drops out when it ends, and its callers with it. */
  calls(): Set<Call> {
    return new Set(callsWaitingFor(this.runs));
  }

  /**
   * For `drain`: `calls`, without those that would go on with the old session's work afterwards. A body that awaits `list.refresh()`
   * never learns that the load has met a 401, and a wizard may catch the failure of its save. Neither is needed to end the session.
   */
  callsToSpare(): Set<Call> {
    const spared = this.calls();
    const above = (test: (call: Call) => unknown): Call[] =>
      callsAboveAny([...spared].filter(test).flatMap(({ callers }) => callers));
    const aboveWrites = above((call) => call.route.isWrite && !this.onStack.has(call));
    for (const outer of [...above(readOf), ...aboveWrites.filter((call) => !nearestMustFinish(call))])
      if (!this.onStack.has(outer)) spared.delete(outer);
    return spared;
  }

  /** Keeps the call from being cancelled with its target or its caller, until `release`. A logout often unmounts its own page. */
  protect(call: Call): void {
    seams.isLoggingOut = isProtected;
    if (!this.protects.has(call)) protectedCalls.set(call, (protectedCalls.get(call) ?? 0) + 1);
    this.protects.add(call);
  }

  release(): void {
    for (const call of this.protects) protectedCalls.set(call, protectedCalls.get(call)! - 1);
    this.protects.clear();
  }

  /** The wait is over, and the waiting calls are about to resume. Keeps them from going back to the work of the old session. */
  endSession(): void {
    listen('onStart', refuseAttempt);
    for (const call of this.calls()) {
      const isLogout = this.justBegun.has(call);
      if (call.phase === 'settled' || (isLogout && !nearestMustFinish(call))) continue;
      finalAttempts.set(call, this.name);
      for (const node of workOf(call)) if (node instanceof Job) node.onFailure = undefined;
      if (!isLogout) this.failWritesWith(call);
    }
  }

  /** For `drain`, after which a request has the next user's token: `saveAll` may not go on to its next `save`. */
  refuseFurtherWrites(): void {
    listen('onNested', refuseWrite);
    for (const call of this.calls()) if (!this.onStack.has(call)) withoutWrites.add(call);
  }

  /** If `put` fails, the writes that wait for it fail with the same error, even a `saveAll` that would catch it and carry on. */
  private failWritesWith(call: Call): void {
    const writes = mustFinishCalls.above(call);
    call.afterSettling((ok, error) => {
      if (!ok && !isCancellation(error)) for (const write of writes) write.settle(false, error);
    });
  }
}
