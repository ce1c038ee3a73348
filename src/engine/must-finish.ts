import type { Call } from './call';
import { flushCall } from './flushing';
import { Run } from './run';

/** Whether the call has `@mustFinish`, or was started, yielded or guarded by the body of one that must finish. */
export function mustBeFinished(call: Call): boolean {
  const calls = new Set([call]);
  for (const { route, callers } of calls) {
    if (route.has('mustFinish')) return true;
    for (const caller of callers) if (caller instanceof Run && !caller.isAborted) calls.add(caller.request.call);
  }
  return false;
}

export function spare(call: Call): boolean {
  const isSpared = mustBeFinished(call);
  if (isSpared) flushCall(call);
  return isSpared;
}
