import { expect } from 'chai';
import { cache, cancel, debounce, stateOf } from 'underway';
import { delay, follow, now, tick, timers, useClock } from '../support/helpers';
import { makeWork } from '../support/work';

describe('@debounce', () => {
  useClock();

  async function type(search, ids, gap) {
    const calls = [];
    for (const id of ids) {
      calls.push(search(id));
      await tick(gap);
    }
    await tick(200);
    return Promise.all(calls);
  }

  it('runs the last call of a burst for every caller', async () => {
    const { work, starts } = makeWork();
    expect(await type(debounce(work, 50), 'abc', 40)).to.eql(['c', 'c', 'c']);
    expect(starts).to.eql(['c@130']);
  });

  it('ends a burst at maxWait', async () => {
    const { work, starts } = makeWork();
    expect(await type(debounce(work, { wait: 50, maxWait: 100 }), 'abcde', 40)).to.eql([...'cccee']);
    expect(starts).to.eql(['c@100', 'e@210']);
  });

  it('is busy while it waits, and leaves no timer when cancelled', () => {
    const search = debounce(makeWork().work, { wait: 50, maxWait: 100 });
    search('a');
    search('b');
    expect(stateOf(search)).to.include({ isBusy: true, queued: 2, running: 0 });
    cancel(search);
    expect([timers(), stateOf(search).queued]).to.eql([0, 0]);
  });

  it("does not run a cancelled caller's arguments", async () => {
    const { work, starts } = makeWork();
    const search = debounce(work, 50);
    search('a');
    cancel(search('b'));
    await tick(60);
    expect(starts).to.eql(['a@50']);
  });

  /** Calls at the given times, and returns when bodies started and what each caller got. */
  async function play(options, times, failures = 0) {
    const { work, starts } = makeWork({ failures });
    const load = debounce(work, { wait: 30, leading: true, ...options });
    const calls = [];
    for (const [id, time] of Object.entries(times)) await tick(time - now()).then(() => calls.push(follow(load(id))));
    await tick(100);
    expect(timers()).to.equal(0);
    return [starts.join(' '), calls.map(({ value }) => value ?? '!').join('')];
  }

  for (const [options, times, starts, results] of [
    [{}, { a: 0, b: 30 }, 'a@0 b@30', 'ab'],
    [{}, { a: 0, b: 20, c: 40, d: 71 }, 'a@0 c@70 d@71', 'accd'],
    [{ key: () => 1 }, { a: 0, b: 20 }, 'a@0 b@50', 'ab'],
    [{ maxWait: 50 }, { a: 0, b: 20, c: 40, d: 60, e: 85 }, 'a@0 c@50 e@110', 'accee'],
    [{ trailing: false }, { a: 0, b: 5, c: 25, d: 50, e: 80 }, 'a@0 e@80', 'aaaae'],
    [{ trailing: false, key: () => 1 }, { a: 0, b: 25 }, 'a@0', 'aa'],
    [{ trailing: false, maxWait: 50 }, { a: 0, b: 25, c: 50, d: 55 }, 'a@0 c@50', 'aacc'],
    [{ trailing: false, maxWait: 5 }, { a: 0, b: 5, c: 9 }, 'a@0 b@5', 'abb'],
  ]) {
    it(`with leading and ${JSON.stringify(options)}, calls at ${Object.values(times)} start ${starts}`, async () => {
      expect(await play(options, times)).to.eql([starts, results]);
    });
  }

  it("with no trailing call, shares the first one's failure as one, but not its cancellation", async () => {
    const { work, starts, errors } = makeWork({ failures: 1 });
    const load = debounce(work, { wait: 30, leading: true, trailing: false });
    follow(load('a'));
    await tick(20);
    load('b');
    await tick(20);
    expect(await load('c').catch((error) => error)).to.equal(errors[0]);
    await tick(30);
    cancel(load('d'));
    load('e');
    expect(starts).to.eql(['a@0', 'd@70', 'e@70']);
  });

  it('refuses to run no call at all', () => {
    expect(() => debounce(async function save() {}, { wait: 5, trailing: false })).to.throw(
      TypeError,
      'debounce(save): trailing: false needs leading: true',
    );
  });

  it('runs the newest call, although an older one arrives after it', async () => {
    const { work, starts } = makeWork();
    const load = cache(debounce(work, 10), { lookup: (_id, ms) => delay(ms) });
    Promise.all([load('old', 2), load('new', 1)]);
    await tick(20);
    expect(starts).to.eql(['new@12']);
  });
});
