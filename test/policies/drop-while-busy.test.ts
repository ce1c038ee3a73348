import { expect } from 'chai';
import sinon from 'sinon';
import { cancel, dropWhileBusy } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';
import { makeWork } from '../support/work';

describe('@dropWhileBusy', () => {
  useClock();

  it('drops calls while one runs, and takes the next once it has ended', async () => {
    const body = sinon.spy((id) => delay(10, id));
    const save = dropWhileBusy(body);
    const calls = [save(1), save(2), save(3)].map(follow);
    await tick(10);
    save(4);
    expect([calls.map((call) => call.value ?? call.error.reason), body.args]).to.eql([
      [1, 'dropped', 'dropped'],
      [[1], [4]],
    ]);
  });

  it('takes a call as soon as the running one is cancelled, as the busy flag suggests', () => {
    const body = sinon.spy(() => delay(10));
    const save = dropWhileBusy(body);
    cancel(save());
    save();
    expect(body.callCount).to.equal(2);
  });

  it('guards a group', async () => {
    class Vm {
      @dropWhileBusy({ group: 'form' }) save() {
        return delay(10);
      }
      @dropWhileBusy({ group: 'form' }) discard() {
        return delay(10);
      }
    }
    const vm = new Vm();
    const calls = [vm.save(), vm.discard()].map(follow);
    await tick(10);
    expect(calls.map((call) => call.status)).to.eql(['fulfilled', 'rejected']);
  });

  it('with follow, gives a dropped caller the outcome of the running call, also once that caller has left', async () => {
    const { work, starts } = makeWork({ failures: 1 });
    const save = dropWhileBusy(work, { follow: true });
    const failing = [save('a'), save('b')].map(follow);
    await tick(10);
    const [first, second] = [save('c'), follow(save('d'))];
    cancel(first);
    await tick(10);
    expect([failing.map((call) => call.error.message), second.value, starts]).to.eql([
      ['failure 1', 'failure 1'],
      'c',
      ['a@0', 'c@10'],
    ]);
  });

  it('with concurrency, drops past that many, or follows the newest', async () => {
    for (const [options, third] of [
      [{}, 'dropped'],
      [{ follow: true }, 'b'],
    ]) {
      const save = dropWhileBusy(makeWork().work, { concurrency: 2, ...options });
      const calls = [save('a'), save('b'), save('c')];
      cancel(calls[0]);
      const outcomes = Promise.allSettled([...calls, save('d'), save('e')]);
      await tick(10);
      expect((await outcomes).map(({ value, reason }) => value ?? reason.reason)).to.eql([
        'cancelled',
        'b',
        third,
        'd',
        third.replace('b', 'd'),
      ]);
    }
  });
});
