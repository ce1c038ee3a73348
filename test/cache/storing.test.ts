import { expect } from 'chai';
import { cache, fresh, isBusy } from 'underway';
import { delay, rejectionOf, setSystemTime, tick, timers, useClock } from '../support/helpers';
import { seen } from '../support/observe';
import { makeWork } from '../support/work';

describe('@cache', () => {
  useClock();

  /** Each execution returns its own number. */
  function counter() {
    let count = 0;
    return (_id, ms = 0) => (++count, ms ? delay(ms, count) : Promise.resolve(count));
  }

  it('joins calls in flight, and keeps a success for ttl from when it settles, with no timer', async () => {
    const { work, starts } = makeWork();
    const load = cache(work, { ttl: 100 });
    Promise.all([load('a'), load('a')]);
    await tick(109);
    expect([await load('a'), timers()]).to.eql(['a', 0]);
    await tick(1);
    load('a');
    expect(starts).to.eql(['a@0', 'a@110']);
  });

  it('keeps undefined, but not a failure', async () => {
    const { work, starts } = makeWork({ ms: 0, failures: 1 });
    const load = cache(work);
    await rejectionOf(load());
    await load();
    await load();
    expect(starts).to.have.length(2);
  });

  it('puts the least recently used out', async () => {
    const load = cache(counter(), { max: 2 });
    const results = [];
    for (const id of 'abacab') results.push(await load(id));
    expect(results).to.eql([1, 2, 1, 3, 1, 4]);
  });

  it('does not raise the busy flag for a hit', async () => {
    const load = cache(counter());
    await load('a');
    const flags = seen(() => isBusy(load));
    await load('a');
    expect(flags).to.eql([false]);
  });

  it("asks the app's own store first", async () => {
    class Vm {
      known = { a: 'mine', b: null, c: Promise.resolve('later'), d: Promise.resolve(undefined) };
      @cache({
        lookup(id) {
          return this.known[id];
        },
      })
      async load(_id) {
        return 'loaded';
      }
    }
    const vm = new Vm();
    expect(await Promise.all([...'abcde'].map((id) => vm.load(id)))).to.eql(['mine', null, 'later', 'loaded', 'loaded']);
    vm.known.e = 'newer';
    expect([await vm.load('e'), await fresh(() => vm.load('a'))]).to.eql(['newer', 'loaded']);
  });

  it('expires when either clock says so', async () => {
    const load = cache(counter(), { ttl: 60_000 });
    await load('a');
    setSystemTime(Date.now() + 8 * 3_600_000);
    expect(await load('a')).to.equal(2);
    setSystemTime(0);
    await tick(60_000);
    expect(await load('a')).to.equal(3);
  });

  it('counts an entry once towards max when a fresh call has replaced it', async () => {
    const load = cache(counter(), { max: 2 });
    await load('a');
    await load('b');
    await fresh(() => load('b'));
    expect([await load('a'), await load('b')]).to.eql([1, 3]);
  });
});
