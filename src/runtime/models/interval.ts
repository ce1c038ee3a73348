import { actApart } from '../reactive/act';
import { framework } from '../reactive/framework';
import { startTimer } from '../support/clock';
import { atOnce, safely } from '../support/errors';
import { aDelay, aFunction, check, either, type Rule } from '../support/options';
import { noop } from '../support/values';

/** The ms from the end of one call to the next: a number, or a function of the last value and of the error, if that call failed. */
export type Every<T> = number | ((value: T | undefined, error: unknown) => number);

export const anInterval: Rule = either(aDelay, aFunction);

/** Calls back now if the page is visible or there is none, and otherwise once it is. Returns the function that stops the wait. */
function whenVisible(callback: () => void): () => void {
  const doc = globalThis.document as Document | undefined;
  const stop = (): void => doc?.removeEventListener('visibilitychange', check);
  function check(): void {
    if (doc?.visibilityState === 'hidden') return doc.addEventListener('visibilitychange', check);
    stop();
    callback();
  }
  check();
  return stop;
}

/** The wait between two calls of a poll, or of a resource with `every`. No call is made while the tab is hidden, unless `whileHidden`. */
export class Interval<T> {
  private stopTimer = noop;
  private stopWaitingForTab = noop;

  constructor(
    private readonly where: string,
    private readonly every: Every<T>,
    private readonly whileHidden: boolean | undefined,
    private readonly next: () => void,
  ) {}

  /** Starts the wait, of which `elapsed` ms have passed already. If `every` throws or returns no number, that is reported, and no call follows. */
  start(value: T | undefined, error: unknown, elapsed = 0): void {
    const { where, every } = this;
    this.stop();
    safely(() => {
      const ms = typeof every === 'number' ? every : actApart(() => atOnce(where, 'every', every(value, error)));
      check(where, 'the result of every', ms, aDelay);
      this.stopTimer = (framework.startIdleTimer ?? startTimer)(ms - elapsed, () =>
        this.whileHidden ? this.next() : (this.stopWaitingForTab = whenVisible(this.next)),
      );
    });
  }

  stop(): void {
    this.stopTimer();
    this.stopWaitingForTab();
  }
}
