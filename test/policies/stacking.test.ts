import { expect } from 'chai';
import { batch, cache, debounce, latestOnly, limit, rateLimit, retry, timeout } from 'underway';
import { follow, now, tick, useClock } from '../support/helpers';
import { makeWork } from '../support/work';

describe('stacked policies', () => {
  useClock();
  const thrice = { attempts: 3, delay: 5 };

  it('@retry above @timeout: a deadline and a signal for each attempt', async () => {
    const { work, starts, aborted } = makeWork({ ms: 100 });
    const call = follow(retry(timeout(work, 20), thrice)('a'));
    await tick(60);
    expect([starts, aborted()]).to.eql([
      ['a@0', 'a@25', 'a@50'],
      [true, true, false],
    ]);
    await tick(10);
    expect(call.error.name).to.equal('TimeoutError');
  });

  it('@timeout above @retry: one deadline for all', async () => {
    const { work, starts } = makeWork({ failures: 9 });
    const call = follow(timeout(retry(work, thrice), 28)('a'));
    await tick(100);
    expect([starts, call.error.name]).to.eql([['a@0', 'a@15'], 'TimeoutError']);
  });

  for (const [order, wrap, abortedAtOnce] of [
    ['@latestOnly above @debounce', (fn) => latestOnly(debounce(fn, 20)), true],
    ['@debounce above @latestOnly', (fn) => debounce(latestOnly(fn), 20), false],
  ]) {
    it(`${order}: the old request is aborted ${abortedAtOnce ? 'at the keystroke' : 'after the pause'}`, async () => {
      const { work, starts, aborted } = makeWork({ ms: 100 });
      const search = wrap(retry(work, thrice));
      search('a');
      await tick(30);
      search('b');
      expect(aborted()).to.eql([abortedAtOnce]);
      await tick(200);
      expect([starts, aborted()]).to.eql([
        ['a@20', 'b@50'],
        [true, false],
      ]);
    });
  }

  it('@latestOnly above @retry: a call superseded between attempts makes no more', async () => {
    const { work, starts } = makeWork({ failures: 1 });
    const search = latestOnly(retry(work, thrice));
    search('a');
    await tick(12);
    search('b');
    await tick(100);
    expect(starts).to.eql(['a@0', 'b@12']);
  });

  it('@retry above @latestOnly: a retry does not supersede a newer call', async () => {
    const search = retry(latestOnly(makeWork({ failures: 1 }).work), thrice);
    const old = follow(search('a'));
    await tick(12);
    const latest = follow(search('b'));
    await tick(100);
    expect([old.error.reason, latest.value]).to.eql(['superseded', 'b']);
  });

  it('@cache above @batch: only uncached keys are asked for', async () => {
    const asked = [];
    class Vm {
      @cache() @batch({ many: (ids) => (asked.push(ids), ids) }) async load(id) {
        return id;
      }
    }
    const vm = new Vm();
    for (const ids of [
      [1, 2],
      [1, 2, 3, 4],
    ]) {
      const calls = Promise.all(ids.map((id) => vm.load(id)));
      await tick();
      expect(await calls).to.eql(ids);
    }
    expect(asked).to.eql([
      [1, 2],
      [3, 4],
    ]);
  });

  it('@batch above @limit and @retry: they apply to whole batches', async () => {
    const asked = [];
    const many = (ids) => (asked.push(`${ids}@${now()}`) === 1 ? Promise.reject(new Error()) : ids);
    const load = batch(limit(retry(makeWork().work, thrice), 1), { many, maxSize: 2 });
    const calls = Promise.all([1, 2, 3, 4].map((id) => load(id)));
    await tick(5);
    expect([await calls, asked]).to.eql([
      [1, 2, 3, 4],
      ['1,2@0', '1,2@5', '3,4@5'],
    ]);
  });

  for (const [order, wrap, expected] of [
    ['@retry above @rateLimit: each attempt counts', (fn, rate) => retry(rateLimit(fn, rate), thrice), ['a@0', 'a@100', 'a@200']],
    ['@rateLimit above @retry: a call counts once', (fn, rate) => rateLimit(retry(fn, thrice), rate), ['a@0', 'a@15', 'a@30']],
  ]) {
    it(order, async () => {
      const { work, starts } = makeWork({ failures: 2 });
      wrap(work, { limit: 1, interval: 100 })('a');
      await tick(300);
      expect(starts).to.eql(expected);
    });
  }

  it('@limit above @timeout: the slot is held past the deadline, until the body ends', async () => {
    const { work, starts } = makeWork({ ms: 50 });
    const load = limit(timeout(work, 20), 1);
    [load('a'), load('b')].forEach(follow);
    await tick(100);
    expect(starts).to.eql(['a@0', 'b@50']);
  });
});
