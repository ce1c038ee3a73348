import type { Call } from '../engine/call';

export type EventType = 'call' | 'start' | 'join' | 'retry' | 'progress' | 'success' | 'error' | 'cancel';

/** `late` marks an error that reaches no caller. If its run was aborted, `reason` says why. */
type Emit = (call: Call, type: EventType, payload?: unknown, late?: { reason?: unknown }) => void;

/** Set by the first `subscribe`. Until then events cost nothing, in time or in bundle size. */
export let emit: Emit | undefined;

export function setEmit(deliver: Emit): void {
  emit = deliver;
}
