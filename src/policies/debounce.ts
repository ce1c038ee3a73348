import { policyDecorator } from '../decorating/policy-decorator';
import type { PolicyWithOptions } from '../decorating/types';
import { aDelay } from '../support/options';
import { noop } from '../support/values';
import { Gathering } from './parts/gathering';
import { after } from './parts/timer';

export interface DebounceOptions {
  /** The quiet time, in ms, that ends a burst. */
  wait: number;
  /** The longest that a burst can last, in ms. Default `Infinity`. */
  maxWait?: number;
}

/** Runs the last call of a burst. Every caller gets its outcome. */
export const debounce = policyDecorator<DebounceOptions, PolicyWithOptions<DebounceOptions, number>>({
  name: 'debounce',
  shorthand: 'wait',
  rules: { wait: aDelay, maxWait: aDelay },
  required: ['wait'],
  isFlushable: true,
  open({ wait, maxWait = Infinity }) {
    let burst: Gathering | undefined;
    let stopWait = noop;
    let stopMaxWait = noop;

    function endBurst(): void {
      burst = undefined;
      stopWait();
      stopMaxWait();
    }

    function fire(): void {
      burst?.start();
      endBurst();
    }

    return {
      enter(job) {
        if (!burst) stopMaxWait = after(maxWait, fire);
        const joined: Gathering = (burst ??= new Gathering(() => burst === joined && endBurst()));
        joined.wait(job);
        stopWait();
        stopWait = after(wait, fire);
        job.allowFlush(() => burst === joined && fire());
      },
    };
  },
});
