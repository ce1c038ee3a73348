import type { Ledger } from '../state/ledger';
import { trampoline } from '../support/trampoline';
import type { Call } from './call';
import { Job } from './job';
import { callsNestedIn, onNested, workOf } from './nesting';
import { Run } from './run';

/** For a call that is flushed because the body that made it is: the members whose bodies led to it. */
const trails = new WeakMap<Call, Ledger[]>();

function flushNested({ request: { call: outer } }: Run, call: Call): void {
  if (!outer.isFlushed || call.isFlushed) return;
  const trail = [...(trails.get(outer) ?? []), outer.entry.ledger];
  // A debounced member that calls itself again relies on its wait, and without it would never give way to the event loop.
  if (trail.includes(call.entry.ledger)) return;
  trails.set(call, trail);
  trampoline(() => flushCall(call));
}

onNested.push(flushNested);

/** Ends the waits that a call is in or has yet to reach, and those of the calls that its body makes. Call it inside `actApart`. */
export function flushCall(call: Call): void {
  call.isFlushed = true;
  for (const node of workOf(call)) {
    if (node instanceof Job) {
      const { onFlush } = node;
      node.call.isFlushed = true;
      node.onFlush = undefined;
      onFlush?.();
    } else if (node instanceof Run) {
      node.request.call.isFlushed = true;
      for (const inner of callsNestedIn(node)) flushNested(node, inner);
    }
  }
}
