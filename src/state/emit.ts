import type { Counted } from './entry';

export type EventType = 'call' | 'start' | 'join' | 'retry' | 'progress' | 'success' | 'error' | 'cancel';

type Emit = (call: Counted, type: EventType, payload?: unknown, late?: boolean) => void;

/** Set by the first `subscribe`. Until then events cost nothing, in time or in bundle size. */
export let emit: Emit | undefined;

export function setEmit(deliver: Emit): void {
  emit = deliver;
}
