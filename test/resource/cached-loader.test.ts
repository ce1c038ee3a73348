import { expect } from 'chai';
import { autorun } from 'mobx';
import { cache, invalidate, prime, trackAsync } from 'underway';
import { tick, useClock } from '../support/helpers';
import { load, make, useLoader } from '../support/loader';
import { seen } from '../support/observe';

describe('a resource over a cache', () => {
  useClock();
  useLoader();

  for (const [how, loaderOf] of Object.entries({
    returns: (get) => (input) => get(input),
    'returns from an async function': (get) => async (input) => get(input),
    'gets through another member': (get) => trackAsync(async (input) => await get(input)),
  })) {
    describe(`a resource whose loader ${how} a cached result`, () => {
      let get, book, values;
      beforeEach(() => {
        get = cache(async (input) => ({ title: await load(input) }), { staleAfter: 100 });
        const loader = loaderOf(get);
        book = make((input) => loader(input));
      });
      const observe = () => autorun(() => (values ??= []).push(book.value?.title));
      afterEach(() => (values = undefined));

      it('shows its refresh and what is primed, and loads when it is invalidated, but not for other entries', async () => {
        await Promise.all([get('a'), tick(200)]);
        observe();
        await tick(10);
        prime(get, ['a'], { title: 'primed' });
        prime(get, ['b'], { title: 'other' });
        invalidate(get, 'b');
        await tick(10);
        invalidate(get, 'a');
        await tick(10);
        expect(values).to.eql([undefined, 'a1', 'a2', 'primed', 'a3']);
      });

      it('catches up when it is observed again, or ensured', async () => {
        await Promise.all([book.ensure(), tick(10)]);
        prime(get, ['a'], { title: 'primed' });
        expect((await book.ensure()).title).to.equal('primed');
        invalidate(get);
        observe();
        await tick(10);
        expect(values).to.eql(['primed', 'a2']);
      });

      it('does not keep a load that was in flight when its entry was invalidated', async () => {
        observe();
        await tick(5);
        invalidate(get);
        await tick(20);
        expect(values.at(-1)).to.equal('a2');
      });

      it('really loads for a reload', async () => {
        for (let count = 0; count < 2; count++) await Promise.all([book.reload(), tick(10)]);
        expect(book.value.title).to.equal('a2');
      });
    });
  }

  it('a resource does not take a cached primitive for its own by chance', async () => {
    const count = cache(async () => 1);
    const book = make(async () => Math.sign(await count()));
    const values = seen(() => book.value);
    await tick();
    prime(count, [], -5);
    await tick();
    expect(values).to.eql([undefined, 1, -1]);
  });

  it('a reload during the first load does not join that request', async () => {
    const get = cache(load);
    const book = make((input) => get(input));
    Promise.all([get('a'), book.reload()]);
    await tick(5);
    await Promise.all([book.reload(), tick(10)]);
    expect(book.value).to.equal('a2');
  });
});
