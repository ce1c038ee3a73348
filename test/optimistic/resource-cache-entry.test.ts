import { expect } from 'chai';
import { autorun, observable } from 'mobx';
import { cache, fresh, optimistic, peek, prime, resource } from 'underway';
import { delay, now, tick, useClock } from '../support/helpers';

describe('the cache entry that a resource follows', () => {
  useClock();
  let id, loads;
  beforeEach(() => ([id, loads] = [observable.box('a'), []]));

  const load = (input) => delay(10, `${input}${loads.push(`${input}@${now()}`)}`);
  const make = (get, options?) =>
    resource(
      () => id.get(),
      (input) => get(input),
      options,
    );
  const observe = (user) => autorun(() => user.value);
  const settle = (promise) => tick(20).then(() => promise);
  const write = (user, ms = 50) => optimistic(() => delay(ms), { apply: (change) => change(user, (text) => `${text}!`) })();

  it('shows at once beneath a write when it is primed', async () => {
    const get = cache(load);
    const user = make(get);
    observe(user);
    await tick(10);
    write(user);
    prime(get, ['a'], 'primed');
    expect(user.value).to.equal('primed!');
  });

  it('waits for the end of a write when somebody else refreshes it', async () => {
    const get = cache(load);
    const user = make(get);
    observe(user);
    await tick(10);
    write(user);
    await settle(fresh(() => get('a')));
    expect(user.value).to.equal('a1!');
    await tick(50);
    expect(user.value).to.equal('a3');
  });

  it('is dropped by a write, also if it was primed before that write', async () => {
    const get = cache(load);
    const user = make(get);
    observe(user);
    await tick(10);
    prime(get, ['a'], 'primed');
    prime(get, ['b'], 'other');
    write(user);
    await tick(100);
    expect([user.value, peek(get, 'a'), peek(get, 'b'), loads]).to.eql(['primed!', undefined, 'other', ['a@0']]);
  });
});
