import { expect } from 'chai';
import { observable } from 'mobx';
import { poll, resource } from 'underway';
import { delay, follow, now, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';
import { usePage } from '../support/page';

describe('loaders in a hidden page', () => {
  useClock();
  const setPage = usePage();
  const error = new Error('down');
  let id, loads, isDown;
  beforeEach(() => ([id, loads, isDown] = [observable.box('a'), [], false]));

  async function load(input) {
    const count = loads.push(`${input}@${now()}`);
    await delay(10);
    if (isDown) throw error;
    return `${input}${count}`;
  }
  const make = (loader = load, options?) => resource(() => id.get(), loader, options);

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
