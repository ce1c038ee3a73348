import { expect } from 'chai';
import { action, autorun, observable, runInAction } from 'mobx';
import { cache, currentRun, drain, invalidate, isBusy, mustFinish, own, resource, trackAsync } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

describe('a resource whose observer gives way to a spinner while its owner is busy', () => {
  useClock();
  let signals, frames, stop;
  beforeEach(() => ([signals, frames] = [[], []]));
  afterEach(() => stop());

  function make(owner, { ms = 10, fails = false, source = () => 1, ...options } = {}) {
    async function load(id, { signal, sleep }) {
      signals.push(signal);
      await sleep(ms);
      if (fails) throw new Error('down');
      return `book ${id}`;
    }
    return own(owner, resource(source, load, options));
  }
  const show = (owner, ...books) =>
    (stop = autorun(() =>
      frames.push(isBusy(owner) ? 'spinner' : books.map((book) => book.error?.message ?? book.value).join()),
    ));

  for (const options of [{}, { staleAfter: 0 }, { every: 60_000 }]) {
    for (const fails of [false, true]) {
      it(`shows its ${fails ? 'error' : 'value'} after two requests, with ${JSON.stringify(options)}`, async () => {
        const app = {};
        show(app, make(own(app, {}), { ...options, fails }));
        await tick(5000);
        expect([frames.at(-1), signals.length]).to.eql([fails ? 'down' : 'book 1', 2]);
      });
    }
  }

  it('makes one request for each later poll, invalidation and input', async () => {
    const [vm, id] = [{}, observable.box(1)];
    const book = make(vm, { every: 1000, source: () => id.get() });
    show(vm, book);
    await tick(1500);
    invalidate(vm);
    await tick(100);
    expect(signals).to.have.length(4);
    runInAction(() => id.set(2));
    await tick(100);
    expect([frames.at(-1), signals.length]).to.eql(['book 2', 6]);
  });

  for (const fails of [false, true]) {
    it(`comes to rest beside another such resource, when both are slow and ${fails ? 'fail' : 'always stale'}`, async () => {
      const vm = {};
      show(vm, ...[2000, 4000].map((ms) => make(vm, { ms, fails, staleAfter: 0 })));
      await tick(20_000);
      invalidate(vm);
      await tick(60_000);
      expect([frames.at(-1), signals.length]).to.eql([fails ? 'down,down' : 'book 1,book 1', 6]);
    });
  }

  it('starts no load while a drain waits, which would keep the drain from ending', async () => {
    const root = {};
    const token = own(root, mustFinish(cache(() => delay(10, signals.push('token')))));
    show(
      root,
      own(
        root,
        resource(
          () => 1,
          async () => (await token(), delay(20, 'book')),
        ),
      ),
    );
    await tick(5);
    const drained = follow(drain(root));
    await tick(6);
    expect([drained.status, signals]).to.eql(['fulfilled', ['token']]);
  });

  for (const method of ['reload', 'ensure']) {
    it(`comes to rest when it is always stale, and another store's save awaits ${method}()`, async () => {
      const vm = {};
      const book = make(vm, { staleAfter: 0 });
      show(vm, book);
      const saved = follow(mustFinish(() => book[method]())());
      await tick(500);
      expect([saved.status, frames.at(-1)]).to.eql(['fulfilled', 'book 1']);
      expect(signals.length).to.be.at.most(4);
    });
  }

  it('is stale again for a user who comes back later', async () => {
    const vm = {};
    const book = make(vm, { staleAfter: 0 });
    show(vm, book);
    await tick(100);
    stop();
    await tick(5000);
    show(vm, book);
    await tick(5000);
    expect([frames.at(-1), signals.length]).to.eql(['book 1', 3]);
  });

  it('shows its value when a hook raises the flag, and in the end when the loader itself does', async () => {
    const isLoading = observable.box(false);
    const raise = action((isUp) => isLoading.set(isUp));
    const request = (signal) => (signals.push(signal), delay(10, 'book'));
    const hooks = { onExecutionStart: () => raise(true), onExecutionEnd: () => raise(false) };
    const tracked = trackAsync(() => request(currentRun().signal), hooks);
    const byHand = (_id, { signal, guard }) => (raise(true), guard(request(signal)).finally(() => raise(false)));
    for (const [load, requests] of [
      [() => tracked(), 2],
      [byHand, 11],
    ]) {
      const book = resource(() => 1, load);
      signals = [];
      stop = autorun(() => frames.push(isLoading.get() ? 'spinner' : book.value));
      await tick(100);
      stop();
      expect([frames.at(-1), signals.length]).to.eql(['book', requests]);
    }
  });

  it('is aborted each time that its last observer leaves, if no flag shows the load', async () => {
    const book = make({});
    for (let visit = 0; visit < 3; visit++) {
      stop = autorun(() => book.value);
      await tick(1);
      stop();
      await tick();
    }
    expect(signals.map(({ aborted }) => aborted)).to.eql([true, true, true]);
  });
});
