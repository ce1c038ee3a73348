import { expect } from 'chai';
import { autorun, observable, runInAction } from 'mobx';
import { cache, cancel, coalesce, debounce, definePolicy, latestOnly, queueLatest, resource, throttle } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

const pause = definePolicy({
  name: 'pause',
  create: () => (call, next) => delay(call.args[0] === 'cat' ? 5 : 0).then(() => next()),
});
const beneath = {
  debounce: (fn) => debounce(fn, 20),
  throttle: (fn) => throttle(fn, 20),
  queueLatest,
  'latestOnly after a wait': (fn) => pause(latestOnly(fn)),
};

describe('a call that joins an older call with its arguments counts as the newest', () => {
  useClock();

  for (const [above, share] of Object.entries({ cache, coalesce })) {
    for (const [name, choose] of Object.entries(beneath)) {
      const make = () => share(choose((text) => delay(10, `found ${text}`)));

      it(`under @${above} above @${name}`, async () => {
        const search = make();
        const outcomes = ['c', 'cat', 'cats', 'cat'].map((text) => follow(search(text)));
        await tick(100);
        expect(outcomes[3].value).to.equal('found cat');
      });

      it(`in a resource, under @${above} above @${name}`, async () => {
        const [search, text] = [make(), observable.box('c')];
        const found = resource(
          () => text.get(),
          async (input) => await search(input),
        );
        autorun(() => found.value);
        for (const next of ['cat', 'cats', 'cat']) {
          await tick(1);
          runInAction(() => text.set(next));
        }
        await tick(100);
        expect(found.value).to.equal('found cat');
      });
    }
  }

  it('but no longer once it is cancelled', async () => {
    const search = coalesce(debounce(async (text) => text, 20));
    const calls = ['cat', 'cats', 'cat'].map((text) => search(text));
    cancel(calls[2]);
    await tick(100);
    expect(await calls[1]).to.equal('cats');
  });
});
