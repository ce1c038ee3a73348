import { expect } from 'chai';
import { limit, retry, timeout } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

describe('the stack of a TimeoutError', () => {
  useClock();

  it('leads to the caller, also after a queue and a retry', async () => {
    class Vm {
      @limit(1) @retry({ attempts: 2, delay: 1 }) @timeout(10) load() {
        return delay(15);
      }
    }
    const vm = new Vm();
    const onClickOfLoad = () => follow(vm.load());
    const calls = [onClickOfLoad(), onClickOfLoad()];
    await tick(100);
    for (const { error } of calls)
      expect(error.stack).to.match(/^TimeoutError: Vm.load: timed out after 10 ms\n[^]*onClickOfLoad/);
  });
});
