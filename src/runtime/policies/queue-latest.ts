import { policyDecorator } from '../decorating/policy-decorator';
import type { AnyArguments, AnyInstance, PlainPolicy, PolicyOptions } from '../decorating/types';
import { aConcurrency, type ConcurrencyOptions } from './parts/concurrency';
import { Gathering } from './parts/gathering';

/** The options of `@queueLatest`. `T` is the instance, and `A` the member's arguments. */
export interface QueueLatestOptions<T = AnyInstance, A extends unknown[] = AnyArguments>
  extends ConcurrencyOptions, PolicyOptions<T, A> {}

/**
 * Runs one call at a time, and lets only the newest wait, as an autosave needs. The calls that it replaced get its outcome.
 *
 * Watch out: the replaced calls are never sent, so each call must carry the whole state. For patches, use `@limit(1)`.
 *
 * >```ts
 * >@mustFinish()
 * >@queueLatest({ key: (book: Book) => book.id })
 * >async save(book: Book) { await api.save(book); }
 * >```
 *
 * @example
 * // It also wraps a function.
 * const saveNote = mustFinish(queueLatest((text: string) => api.saveNote(text)));
 */
export const queueLatest = policyDecorator<ConcurrencyOptions, PlainPolicy<ConcurrencyOptions>>({
  name: 'queueLatest',
  rules: { concurrency: aConcurrency },
  replacesCalls: true,
  open({ concurrency = 1 }) {
    let taken = 0;
    let waiting: Gathering | undefined;

    // The next turn waits for the real end, so that two saves never overlap.
    function nextTurn(): void {
      const turn = waiting;
      waiting = undefined;
      if (!turn) return void taken--;
      turn.onEnd = nextTurn;
      turn.start();
    }

    return {
      enter(job) {
        if (taken >= concurrency) {
          const turn: Gathering = (waiting ??= new Gathering(() => waiting === turn && (waiting = undefined)));
          return turn.wait(job);
        }
        taken++;
        job.onEnd = nextTurn;
        job.proceed();
      },
    };
  },
});
