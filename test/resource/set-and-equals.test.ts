import { expect } from 'chai';
import { observable, runInAction } from 'mobx';
import { latestOnly, resource } from 'underway';
import { delay, now, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';

describe("a resource's value", () => {
  useClock();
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
  const choose = (next) => runInAction(() => id.set(next));

  it('set does nothing for an input that is no longer the one', () => {
    const book = resource(() => id.get() && { id: id.get() }, latestOnly(load));
    book.set('mine', { id: 'a' });
    expect(book.value).to.equal('mine');
    for (const next of ['b', undefined]) {
      choose(next);
      book.set('late', { id: 'a' });
      expect(book.value).to.equal(undefined);
    }
  });

  it('equals keeps the old value, and reruns no reader', async () => {
    const book = make(async (input) => ({ input, isLate: (await load(input)) > 'a2' }), {
      every: 100,
      equals: (a, b) => a.isLate === b.isLate,
    });
    const values = seen(() => book.value);
    await tick(250);
    choose('b');
    await tick(10);
    expect(values.map((value) => value && `${value.input} ${value.isLate}`)).to.eql([
      undefined,
      'a false',
      'a true',
      undefined,
      'b true',
    ]);
  });
});
