import { useCallback, useSyncExternalStore } from 'react';
import { watch } from '../../runtime/reactive/watch';
import { update } from './updates';

/**
 * Renders again when `read` gives another value. `read` must be memoised, and give the same value while nothing changes.
 * `readOnServer` is for a server and for hydration, which must agree.
 */
export function useWatch<T>(read: () => T, readOnServer = read): T {
  const subscribe = useCallback((onChange: () => void) => watch(read, () => update(onChange)), [read]);
  return useSyncExternalStore(subscribe, read, readOnServer);
}
