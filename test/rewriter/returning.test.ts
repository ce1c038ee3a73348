import { expect } from 'chai';
import { limit, stateOf, stoppable, timeout } from 'underway';
import { follow, tick, useClock } from '../support/helpers';

describe('a body that returns a promise which never settles', () => {
  useClock();
  const never = () => new Promise(() => {});

  for (const [name, make] of Object.entries({
    '@stoppable': () =>
      stoppable(async () => {
        return never();
      }),
    'a generator': () =>
      function* () {
        return never();
      },
  })) {
    it(`${name}: stops there, and frees its slot`, async () => {
      const get = limit(timeout(make(), 10), 1);
      const calls = [get(), get()].map(follow);
      await tick(20);
      expect([calls.map(({ error }) => error?.name), stateOf(get).running]).to.eql([['TimeoutError', 'TimeoutError'], 0]);
    });
  }
});
