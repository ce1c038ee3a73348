import { expect } from 'chai';
import { autorun } from 'mobx';
import { cancel, invalidate, PagedList, poll } from 'underway';
import { tick, useClock } from '../support/helpers';
import { load, loads, setDown, useLoader } from '../support/loader';
import { seen } from '../support/observe';

describe('reloading a list', () => {
  useClock();
  useLoader();

  it('a list whose observers have left owes a load to the next, also one that was cancelled', async function () {
    // Angular never says that a reader has gone.
    if (process.env.WITH_ANGULAR) this.skip();
    const list = new PagedList();
    const observe = () => autorun(() => list.results);
    await Promise.all([list.start(5, true, async () => ({ entities: [await load('a')] })), tick(10)]);
    observe()();
    invalidate(list);
    await tick(90);
    const stop = observe();
    await tick(5);
    cancel(list);
    stop();
    await tick(95);
    observe();
    await tick(100);
    expect([loads, list.results.entities]).to.eql([['a@0', 'a@100', 'a@200'], ['a3']]);
  });

  it('a list keeps its error while it is polled and the server is down', async () => {
    const list = new PagedList();
    setDown(true);
    list.start(5, true, async () => ({ entities: [await load('a')] }));
    const flags = seen(() => list.state.errored);
    poll(() => list.state.inFlight || invalidate(list), { every: 50 });
    await tick(180);
    setDown(false);
    await tick(50);
    expect([flags.filter((flag, index) => flag !== flags[index - 1]), loads.length]).to.eql([[false, true, false], 5]);
  });
});
