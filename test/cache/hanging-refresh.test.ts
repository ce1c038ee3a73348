import { expect } from 'chai';
import { cache, cancel, debounce, dropWhileBusy, latestOnly, peek, timeout } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

describe('@cache', () => {
  useClock();

  describe('a refresh', () => {
    let starts;
    beforeEach(() => (starts = []));
    /** The second run hangs. */
    const hanging = (id) => (starts.push(id) === 2 ? new Promise(() => {}) : delay(10, starts.length));

    for (const ttl of [200, Infinity]) {
      it(`that hangs ends at a @timeout above, with a ttl of ${ttl}`, async () => {
        const get = timeout(cache(hanging, { staleAfter: 50, ttl }), 100);
        for (const pause of [100, 200, 20]) await Promise.all([get(1), tick(pause)]);
        expect(await get(1)).to.equal(3);
      });
    }

    it('that hangs ends with the last caller who has joined it', async () => {
      const get = cache(hanging, { staleAfter: 50, ttl: 200 });
      for (const pause of [100, 200]) await Promise.all([get(1), tick(pause)]);
      cancel(get(1));
      const call = follow(get(1));
      await tick(10);
      expect(call.value).to.equal(3);
    });

    for (const [name, wrap] of Object.entries({
      dropWhileBusy,
      'dropWhileBusy with follow': (fn) => dropWhileBusy(fn, { follow: true }),
      latestOnly,
      'latestOnly with follow': (fn) => latestOnly(fn, { follow: true }),
      debounce: (fn) => debounce(fn, 5),
    })) {
      for (const ids of [
        [1, 2],
        [2, 1],
      ]) {
        it(`gives way to a call under ${name}, in the order ${ids}`, async () => {
          const get = cache(
            wrap((id) => delay(10, `book ${id}`)),
            { staleAfter: 50 },
          );
          await Promise.all([get(1), tick(100)]);
          const calls = ids.map((id) => follow(get(id)));
          await tick(20);
          expect(calls.map(({ value }) => value)).to.eql(ids.map((id) => `book ${id}`));
          expect([peek(get, 1), peek(get, 2)]).to.eql(['book 1', 'book 2']);
        });
      }
    }
  });
});
