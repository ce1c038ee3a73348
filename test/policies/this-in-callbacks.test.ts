import { expect } from 'chai';
import { batch, retry } from 'underway';
import { tick, useClock } from '../support/helpers';

describe("`this` in a policy's callbacks", () => {
  useClock();

  it('is the instance', async () => {
    const seen = new Map();
    const note = (name, result) =>
      function () {
        return (seen.set(name, this), result);
      };
    class Vm {
      @retry({ attempts: 2, when: note('when', true), delay: note('delay', 1), onRetry: note('onRetry') })
      async load() {
        if (!seen.size) throw new Error('first');
      }
      @batch({ many: () => ['item'], keyOf: note('keyOf', 1), always: true }) async get(_id) {}
    }
    const vm = new Vm();
    await Promise.all([vm.load(), vm.get(1), tick(1)]);
    expect([...seen].filter(([, self]) => self === vm).map(([name]) => name)).to.have.members([
      'when',
      'delay',
      'onRetry',
      'keyOf',
    ]);
  });
});
