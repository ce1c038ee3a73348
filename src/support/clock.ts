/** `setTimeout` fires at once when it is given more than this. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

/** Milliseconds on a clock that a change of the system time does not move. */
export function now(): number {
  return performance.now();
}

/** A timeout of any length; `Infinity` sets none. Returns the function that stops it. */
export function startTimer(ms: number, callback: () => void): () => void {
  let handle: ReturnType<typeof setTimeout> | undefined;
  const wait = (left: number): void => {
    handle =
      left > LONGEST_TIMEOUT ? setTimeout(() => wait(left - LONGEST_TIMEOUT), LONGEST_TIMEOUT) : setTimeout(callback, left);
  };
  // Timers cut fractions off, which would make them early.
  if (ms < Infinity) wait(Math.max(0, Math.ceil(ms)));
  return () => clearTimeout(handle);
}

/** A moment on both clocks. */
export interface Moment {
  readonly time: number;
  readonly date: number | undefined;
}

/** The wall clock is read only if time asleep has to count, since Next refuses to prerender a page that reads it. */
export function thisMoment(countsSleep: boolean): Moment {
  return { time: now(), date: countsSleep ? Date.now() : undefined };
}

/** By whichever clock has gone further: one stands still while the machine sleeps, and the other can be set back. */
export function msSince({ time, date }: Moment): number {
  return Math.max(now() - time, date === undefined ? 0 : Date.now() - date);
}
