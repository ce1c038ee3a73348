import { expect } from 'chai';
import {
  batch,
  cache,
  cancel,
  coalesce,
  currentRun,
  debounce,
  dropWhileBusy,
  jitter,
  latestOnly,
  limit,
  queueLatest,
  rateLimit,
  retry,
  subscribe,
  throttle,
  trackAsync,
} from 'underway';
import { delay, tick, useClock } from '../support/helpers';

describe('a result is kept only for the arguments that it came from', () => {
  useClock();
  let runs;
  beforeEach(() => (runs = []));
  const echo = (text) => (runs.push(text), delay(10, text));
  const settled = (promise) => tick(200).then(() => promise);

  for (const [name, mix] of Object.entries({
    '@debounce': (fn) => debounce(fn, 5),
    '@debounce with no trailing call': (fn) => debounce(fn, { wait: 5, leading: true, trailing: false }),
    '@throttle': (fn) => throttle(fn, 5),
    '@queueLatest': queueLatest,
    '@latestOnly with follow': (fn) => latestOnly(fn, { follow: true }),
    '@dropWhileBusy with follow': (fn) => dropWhileBusy(fn, { follow: true }),
    '@coalesce with one key': (fn) => coalesce(fn, () => 1),
    '@debounce and a second @cache': (fn) => debounce(cache(fn), 5),
    '@retry and @debounce': (fn) => retry(debounce(fn, 5), 2),
    '@batch and @debounce': (fn) => batch(debounce(fn, 5), { many: (texts) => texts, maxSize: 1 }),
    'a body that calls a debounced function': (fn) => {
      const inner = debounce(fn, 5);
      return async (text) => inner(text);
    },
  })) {
    it(`above ${name}`, async () => {
      const find = cache(mix(echo));
      const texts = ['c', 'ca', 'cat'];
      await settled(Promise.all(texts.map((text) => find(text))));
      for (const text of texts) expect(await settled(find(text))).to.equal(text);
      expect(
        runs.filter((text) => text === 'cat'),
        'a sound result is kept',
      ).to.have.length(1);
    });
  }

  it('when a second cache answers a burst with a hit', async () => {
    const inner = cache(echo);
    await settled(inner('cat'));
    const find = cache(debounce(inner, 5));
    await settled(Promise.all([find('c'), find('cat')]));
    expect(await settled(find('c'))).to.equal('c');
  });

  it('keeps what an equal call of another instance brought', async () => {
    class Vm {
      @cache() @coalesce({ scope: 'class' }) find(text) {
        return echo(text);
      }
    }
    const vms = [new Vm(), new Vm()];
    for (let round = 0; round < 2; round++) await settled(Promise.all(vms.map((vm) => vm.find('a'))));
    expect(runs).to.eql(['a']);
  });

  it('does not join a call that is getting the result of other arguments', async () => {
    const find = coalesce(debounce(echo, 5));
    Promise.all([find('a'), find('b')]);
    await tick(6);
    expect(await settled(find('a'))).to.equal('a');
  });

  const search = (filter) => echo(filter.q);
  for (const [name, find] of Object.entries({
    'above @limit': () => cache(limit(search, 1)),
    'beneath @limit': () => limit(cache(search), 1),
    'above @rateLimit': () => cache(rateLimit(search, { limit: 1, interval: 5 })),
    'above @jitter': () => cache(jitter(search, 5)),
    'above @batch': () => cache(batch(search, { many: (filters) => filters.map((filter) => filter.q) })),
    '@batch above @rateLimit': () =>
      batch(rateLimit(search, { limit: 1, interval: 5 }), { many: (filters) => filters.map((filter) => filter.q), maxSize: 1 }),
    'with a key': () => cache(limit(search, 1), { key: (filter) => filter.q }),
    'above @limit and a second @cache': () => cache(limit(cache(search), 1)),
    'above @limit and a lookup': () => cache(limit(cache(search, { lookup: ({ q }) => (q === 'first' ? undefined : q) }), 1)),
    'with a slow lookup': () => cache(search, { lookup: () => delay(5) }),
    '@coalesce above @limit': () => coalesce(limit(search, 1)),
  })) {
    it(`when an argument changes while the call waits: ${name}`, async () => {
      const [load, filter] = [find(), { q: 'cats' }];
      const calls = Promise.all([load({ q: 'first' }), load(filter), load({ q: 'cats' }), load(filter)]);
      filter.q = 'dogs';
      expect((await settled(calls)).slice(0, 3)).to.eql(['first', 'dogs', 'cats']);
      expect(await settled(load({ q: 'cats' }))).to.equal('cats');
      expect(await settled(load({ q: 'dogs' }))).to.equal('dogs');
    });
  }

  for (const [what, call] of Object.entries({
    'a key': (load, _id, filter) => load(filter),
    'a further argument': (load, id, filter) => load(id, filter),
  })) {
    it(`when ${what} changes while its batch waits beneath @batch`, async () => {
      const many = (keys, _run, further) =>
        delay(
          10,
          keys.map((key) => (further ?? key).q),
        );
      const [load, filter] = [
        batch(
          limit(() => {}, 1),
          { many, always: true },
        ),
        { q: 'cats' },
      ];
      call(load, 0, { q: 'first' });
      await tick(1);
      const calls = Promise.all([call(load, 1, filter), call(load, 2, { q: 'cats' })]);
      await tick(1);
      filter.q = 'dogs';
      expect(await settled(calls)).to.eql(['dogs', 'cats']);
    });
  }

  it('when a listener changes an argument just before the body starts', async () => {
    const [find, filter] = [cache(search), { q: 'cats' }];
    subscribe(find, ({ type }) => type === 'start' && (filter.q = 'dogs'));
    await settled(find(filter));
    expect(await settled(find({ q: 'cats' }))).to.equal('cats');
  });

  it('when a key function reads state that changes while the call waits', async () => {
    class Vm {
      user = 'ann';
      @cache({
        key() {
          return this.user;
        },
      })
      @jitter(5)
      load() {
        return echo(this.user);
      }
    }
    const vm = new Vm();
    const first = vm.load();
    vm.user = 'bob';
    await settled(first);
    vm.user = 'ann';
    expect(await settled(vm.load())).to.equal('ann');
  });

  it('when it follows a call whose argument has changed to be like its own', async () => {
    const [find, filter] = [cache(dropWhileBusy(search, { follow: true })), { q: 'cats' }];
    find(filter);
    filter.q = 'dogs';
    expect(await settled(find(filter))).to.equal('cats');
    expect(await settled(find(filter))).to.equal('dogs');
  });

  it("when it follows another member's call with the same arguments", async () => {
    class Vm {
      @cache() @latestOnly({ group: 'tab', follow: true }) books(id) {
        return echo(`books ${id}`);
      }
      @cache() @latestOnly({ group: 'tab', follow: true }) films(id) {
        return echo(`films ${id}`);
      }
    }
    const vm = new Vm();
    await settled(Promise.all([vm.books(1), vm.films(1)]));
    expect(await settled(vm.books(1))).to.equal('books 1');
  });

  it('when an argument changes into one that has no key', async () => {
    const [find, filter] = [cache(limit(search, 1)), { q: 'cats' }];
    const calls = Promise.allSettled([find({ q: 'first' }), find(filter), find({ q: 'cats' }), find(filter)]);
    Object.assign(filter, { q: 'dogs', filter });
    expect((await settled(calls)).map(({ value, reason }) => value ?? reason.name)).to.eql([
      'first',
      'dogs',
      'cats',
      'TypeError',
    ]);
  });

  it('when it joins work that is tainted already', async () => {
    const inner = trackAsync(echo);
    const shared = dropWhileBusy(async () => (await inner('a'), delay(10, 'partial')), { follow: true });
    const load = cache(() => shared());
    shared();
    cancel(inner);
    await settled(load());
    await settled(load());
    expect(runs).to.eql(['a', 'a']);
  });

  it('keeps the result of a body whose call joined an equal one, or was guarded after its success', async () => {
    const inner = coalesce(echo);
    const load = cache(async (text) => {
      const [{ guard }, call] = [currentRun(), inner(text)];
      return guard((await call, call));
    });
    inner('a');
    for (let round = 0; round < 2; round++) await settled(load('a'));
    expect(runs).to.eql(['a']);
  });

  it('keeps nothing of a body that guards a call which got the result of other arguments', async () => {
    const inner = debounce(echo, 5);
    const load = cache(async (text) => {
      const { guard } = currentRun();
      const [call] = (await null, [inner(text), inner('other')]);
      return guard((await call, call));
    });
    for (let round = 0; round < 2; round++) await settled(load('a'));
    expect(runs).to.eql(['other', 'other']);
  });

  it('keeps the result of a body that changes its own argument', async () => {
    const find = cache((filter) => ((filter.page = 1), search(filter)));
    for (let round = 0; round < 2; round++) await settled(find({ q: 'a' }));
    expect(runs).to.eql(['a']);
  });

  for (const [how, body] of Object.entries({
    returned: (inner) => () => inner(),
    awaited: (inner) => async () => await inner(),
    'reached through another tracked function': (inner) => {
      const middle = trackAsync(async () => inner());
      return async () => middle();
    },
    yielded: (inner) =>
      function* () {
        yield delay(1);
        return yield inner();
      },
    guarded: (inner) => async () => {
      const { guard } = currentRun();
      await delay(1);
      return guard(inner());
    },
    'guarded after its end': (inner) => async () => {
      const { guard } = currentRun();
      await delay(1);
      const call = inner();
      await delay(20);
      return guard(call);
    },
  })) {
    it(`keeps nothing if a call that the body ${how} was cancelled, or its failure swallowed`, async () => {
      let fails = false;
      const inner = trackAsync(() => delay(10).then(() => (fails ? JSON.parse('') : 'real')), { swallowErrors: true });
      const load = cache(body(inner));
      const first = load();
      await tick(5);
      cancel(inner);
      expect(await settled(first)).to.equal(undefined);
      fails = true;
      expect(await settled(load())).to.equal(undefined);
      fails = false;
      expect(await settled(load())).to.equal('real');
      fails = true;
      expect(await settled(load())).to.equal('real');
    });
  }
});
