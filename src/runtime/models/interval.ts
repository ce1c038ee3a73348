import { actApart } from '../reactive/act';
import { framework } from '../reactive/framework';
import { startTimer } from '../support/clock';
import { atOnce, safely } from '../support/errors';
import { aDelay, aFunction, check, either, type Rule } from '../support/options';
import { noop } from '../support/values';

/** The ms from the end of one call to the next: a number, or a function of the last value and of the error, if that call failed. */
export type Every<T> = number | ((value: T | undefined, error: unknown) => number);

export const anInterval: Rule = either(aDelay, aFunction);

/**
 * Calls back now if the browser tab is visible, or outside a browser, and otherwise once the tab is visible. Returns the function
 * that stops the wait.
 */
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

/**
 * The wait between two loads of a poll, or of a resource with `every`. If the wait ends while the browser tab is hidden, `next`
 * is put off until the tab is visible, unless `whileHidden` is set.
 */
export class Interval<T> {
  private stopTimer = noop;
  private stopWaitingForTab = noop;

  constructor(
    private readonly where: string,
    private readonly every: Every<T>,
    private readonly whileHidden: boolean | undefined,
    private readonly next: () => void,
  ) {}

  /**
   * Starts the wait anew, counting `elapsed` ms as already passed. `value` and `error` are for an `every` that is a function. If
   * that throws or returns no valid delay, the error is reported, and `next` is not called.
   */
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
