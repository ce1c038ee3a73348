import { expect } from 'chai';
import sinon from 'sinon';
import { batch, debounce, flush } from 'underway';
import { now, tick, useClock } from '../support/helpers';

describe('a flushed body', () => {
  useClock();

  for (const when of ['waits', 'runs']) {
    it(`has its calls flushed too, if the flush comes while it ${when}`, async () => {
      const many = sinon.spy((ids) => ids);
      const put = batch(() => {}, { many, always: true, wait: 1000 });
      const save = debounce(() => Promise.all([put(1), put(2)]), 100);
      save();
      await tick(when === 'runs' ? 100 : 0);
      await flush(save);
      expect(many.args.map(([ids]) => ids)).to.eql([[1, 2]]);
    });
  }

  it('keeps its wait when it calls itself again, also through another member', async () => {
    const starts = [];
    const ping = debounce(async () => void (starts.push(`ping@${now()}`), pong()), 100);
    const pong = debounce(async () => void (starts.push(`pong@${now()}`), starts.length < 50 && ping()), 100);
    ping();
    flush(ping);
    await tick(100);
    expect(starts).to.eql(['ping@0', 'pong@0', 'ping@100']);
  });
});
