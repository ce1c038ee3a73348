import { expect } from 'chai';
import { cancel, QueueFullError, rateLimit, stateOf } from 'underway';
import { rejectionOf, stall, tick, timers, useClock } from '../support/helpers';
import { makeWork } from '../support/work';

describe('@rateLimit', () => {
  useClock();

  it('keeps to a sliding window', async () => {
    const { work, starts } = makeWork();
    const load = rateLimit(work, { limit: 2, interval: 100 });
    load('a');
    await tick(90);
    [...'bcde'].forEach((id) => load(id));
    await tick(200);
    expect(starts).to.eql(['a@0', 'b@90', 'c@100', 'd@190', 'e@200']);
  });

  it('spends nothing on cancelled waiters', async () => {
    const { work, starts } = makeWork({ ms: 0 });
    const load = rateLimit(work, { limit: 1, interval: 1000 });
    load('first');
    for (let i = 0; i < 10; i++) cancel(load(i));
    expect(timers()).to.equal(0);
    load('eleventh');
    await tick(1000);
    expect(starts).to.eql(['first@0', 'eleventh@1000']);
  });

  it("remembers a key's window while the key is idle, with no timer", async () => {
    const { work, starts } = makeWork({ ms: 0 });
    const load = rateLimit(work, { limit: 1, interval: 100, key: (id) => id });
    await load('a');
    expect(timers()).to.equal(0);
    await tick(50);
    Promise.all([load('b'), load('a')]);
    await tick(50);
    expect(starts).to.eql(['a@0', 'b@50', 'a@100']);
  });

  it('refuses calls past maxQueue', async () => {
    const load = rateLimit(makeWork({ ms: 0 }).work, { limit: 1, interval: 100, maxQueue: 0 });
    await load('a');
    expect(await rejectionOf(load('b'))).to.be.instanceOf(QueueFullError);
    expect(timers()).to.equal(0);
  });

  it('lets a whole window through at a time, and no more', async () => {
    const { work, starts } = makeWork({ ms: 0 });
    const load = rateLimit(work, { limit: 3, interval: 100 });
    for (const ms of [0, 10, 10]) await tick(ms).then(() => load(''));
    for (let call = 0; call < 7; call++) load('');
    stall(95);
    await tick(300);
    expect(starts.join('')).to.equal('@0@10@20@115@115@120@215@215@220@315');
  });

  it('is shared by a group', () => {
    const options = { limit: 1, interval: 100, group: 'api' };
    class Client {
      @rateLimit(options) async read() {}
      @rateLimit(options) async write() {}
    }
    const client = new Client();
    Promise.all([client.read(), client.write()]);
    expect(stateOf(client, 'write').queued).to.equal(1);
  });
});
