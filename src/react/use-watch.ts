import { useCallback, useSyncExternalStore } from 'react';
import { watch } from '../reactive/watch';

/** Renders again when `read` gives another value. `read` must be memoised, and give the same value while nothing changes. */
export function useWatch<T>(read: () => T): T {
  const subscribe = useCallback((onChange: () => void) => watch(read, onChange), [read]);
  return useSyncExternalStore(subscribe, read, read);
}
