import { expect } from 'chai';
import { latestOnly, resource } from 'underway';
import { tick, useClock } from '../support/helpers';
import { choose, id, load, make, useLoader } from '../support/loader';
import { seen } from '../support/observe';

describe("a resource's value", () => {
  useClock();
  useLoader();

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
