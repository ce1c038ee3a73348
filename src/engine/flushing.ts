import type { Call } from './call';
import { Job } from './job';

interface Node {
  readonly child?: object;
  readonly shared?: object;
}

/** Ends the waits that a call is in or has yet to reach, if their policies allow it. Call it inside `act`. */
export function flushCall(call: Call): void {
  call.isFlushed = true;
  // Down through shared work too, which may be that of another call.
  for (let node: Node | undefined = call; node; node = node.shared ?? node.child) {
    if (!(node instanceof Job)) continue;
    const { onFlush } = node;
    node.call.isFlushed = true;
    node.onFlush = undefined;
    onFlush?.();
  }
}
