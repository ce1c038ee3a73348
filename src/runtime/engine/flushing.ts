import type { Ledger } from '../state/ledger';
import { trampoline } from '../support/trampoline';
import type { Call } from './call';
import { Job } from './job';
import { callsNestedIn, workOf } from './nesting';
import { Run } from './run';
import { listen } from './seams';

/** The calls that `flush` has reached, which skip their waits. Each maps to the members of the flushed calls above it. */
let flushed: WeakMap<Call, Ledger[]> | undefined;

export function isFlushed(call: Call): boolean {
  return !!flushed?.has(call);
}

/** Has the call skip the waits that it has yet to reach. */
export function markFlushed(call: Call, membersAbove: Ledger[] = []): void {
  listen('onNested', flushNested);
  if (!isFlushed(call)) (flushed ??= new WeakMap()).set(call, membersAbove);
}

/** Says that the job now waits for a time, which `flush` may cut short by calling `endWait`. */
export function allowFlush(job: Job, endWait: () => void): void {
  if (isFlushed(job.call)) endWait();
  else job.onFlush = endWait;
}

function flushNested({ request: { call: outer } }: Run, call: Call): void {
  if (!isFlushed(outer) || isFlushed(call)) return;
  const membersAbove = [...flushed!.get(outer)!, outer.registration.ledger];
  // A debounced member that calls itself again relies on its wait, and without it would never give way to the event loop.
  if (!membersAbove.includes(call.registration.ledger)) trampoline(() => (markFlushed(call, membersAbove), flushCall(call)));
}

/** Ends the waits that a call is in or has yet to reach, and those of the calls that its body makes. Call it inside `actApart`. */
export function flushCall(call: Call): void {
  markFlushed(call);
  for (const node of workOf(call)) {
    if (node instanceof Job) {
      const { onFlush } = node;
      markFlushed(node.call);
      node.onFlush = undefined;
      onFlush?.();
    } else if (node instanceof Run) {
      markFlushed(node.request.call);
      for (const inner of callsNestedIn(node)) flushNested(node, inner);
    }
  }
}
