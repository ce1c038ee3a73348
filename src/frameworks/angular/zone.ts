import { startTimer } from '../../runtime/support/clock';

interface Zone {
  readonly parent: Zone | null;
  get(key: string): unknown;
  run<T>(fn: () => T): T;
  runGuarded(fn: () => void): void;
}

/**
 * A timer that does not keep Angular's zone busy, which would hang a server's render. Its callback is back in the zone, so that
 * changes are detected. It leaves only Angular's zone, and not that of `fakeAsync` around it.
 */
export function startTimerOutsideZone(ms: number, callback: () => void): () => void {
  const inside = (globalThis as { Zone?: { current: Zone } }).Zone?.current;
  if (!inside) return startTimer(ms, callback);
  let outside = inside;
  while (outside.get('isAngularZone')) outside = outside.parent!;
  return outside.run(() => startTimer(ms, () => inside.runGuarded(callback)));
}
