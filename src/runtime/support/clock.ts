/** `setTimeout` fires at once when it is given more than this. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

let lastTime = 0;
let offset = 0;

/** Milliseconds on a clock that never goes back: not with the system time, nor when a test installs a new fake clock. */
export function now(): number {
  const time = performance.now();
  // Whole ms, so that a fake clock's times stay exact.
  if (time < lastTime) offset += Math.ceil(lastTime - time);
  lastTime = time;
  return time + offset;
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

/** A time on both clocks. */
export interface Time {
  readonly time: number;
  readonly date: number | undefined;
}

/** The wall clock is read only if time asleep has to count, since Next refuses to prerender a page that reads it. */
export function timeNow(countsSleep: boolean): Time {
  return { time: now(), date: countsSleep ? Date.now() : undefined };
}

/** By whichever clock has gone further: one stands still while the machine sleeps, and the other can be set back. */
export function msSince({ time, date }: Time): number {
  return Math.max(now() - time, date === undefined ? 0 : Date.now() - date);
}
