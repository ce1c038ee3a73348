import { policyDecorator } from '../decorating/policy-decorator';
import type { PlainPolicy } from '../decorating/types';
import { aConcurrency, type ConcurrencyOptions } from './parts/concurrency';
import { Gathering } from './parts/gathering';

/** One call runs and only the newest waits. The waiters that it replaced get its outcome. */
export const queueLatest = policyDecorator<ConcurrencyOptions, PlainPolicy<ConcurrencyOptions>>({
  name: 'queueLatest',
  rules: { concurrency: aConcurrency },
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
