import { policyDecorator } from '../decorating/policy-decorator';
import type { PlainPolicy } from '../decorating/types';
import { Gathering } from './parts/gathering';

/** One call runs and only the newest waits. The waiters that it replaced get its outcome. */
export const queueLatest = policyDecorator<unknown, PlainPolicy>({
  name: 'queueLatest',
  rules: {},
  open() {
    let isTaken = false;
    let waiting: Gathering | undefined;

    // The next turn waits for the real end, so that two saves never overlap.
    function nextTurn(): void {
      const turn = waiting;
      waiting = undefined;
      isTaken = turn !== undefined;
      if (!turn) return;
      turn.onEnd = nextTurn;
      turn.start();
    }

    return {
      enter(job) {
        if (isTaken) {
          const turn: Gathering = (waiting ??= new Gathering(() => waiting === turn && (waiting = undefined)));
          return turn.wait(job);
        }
        isTaken = true;
        job.onEnd = nextTurn;
        job.proceed();
      },
    };
  },
});
