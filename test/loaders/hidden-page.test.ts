import { expect } from 'chai';
import { poll } from 'underway';
import { follow, now, tick, useClock } from '../support/helpers';
import { load, loads, make, useLoader } from '../support/loader';
import { seen } from '../support/observe';
import { usePage } from '../support/page';

describe('loaders in a hidden page', () => {
  useClock();
  const setPage = usePage();
  useLoader();

  it('whileHidden keeps a poll and a resource going in a hidden page', async () => {
    setPage('hidden');
    const options = { every: 100, whileHidden: true };
    const book = make(load, options);
    seen(() => book.value);
    const payment = poll(() => load('p'), { ...options, until: () => now() > 200 });
    const done = follow(payment.done);
    await tick(230);
    expect([loads.length, done.value]).to.eql([6, payment.value]);
  });
});
