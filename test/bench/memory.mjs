// Leaks and scale of the built package: npm run bench:memory. It fails on a leak, and only reports times.
import { autorun, computed, observable, runInAction } from 'mobx';
import * as underway from 'underway';
import { heapMb, verdict } from './measure.mjs';

const { cancel, command, isBusy, limit, stateOf, subscribe, trackAsync, trackAsyncNested, whenIdle } = underway;
const MILLION = 1_000_000;

const shared = observable({ value: 0 });
const policies = {
  latestOnly: {},
  limit: { concurrency: 1 },
  coalesce: {},
  dropWhileBusy: {},
  queueLatest: {},
  debounce: { wait: 0 },
  'debounce leading': { wait: 1, leading: true, trailing: false },
  rateLimit: { limit: 1, interval: 1 },
  retry: { attempts: 2 },
  timeout: { ms: 60_000 },
  jitter: { maxMs: 0 },
  cache: { ttl: 3_600_000 },
  optimistic: { apply: (change) => change(shared, { value: 1 }) },
  mustFinish: {},
  throttle: { ms: 1 },
  batch: { many: (keys) => keys },
};

/**
 * A WeakMap's table is as large as the entries since the last full collection have needed, and keeps that size once they are gone.
 * That is up to 7 MB of noise, which a collection at fixed steps takes out. A leak survives these collections.
 */
const collectAt = (count) => count % 20_000 === 0 && globalThis.gc();

async function droppedInstances() {
  async function use(Vm) {
    const vm = new Vm();
    subscribe(vm, () => vm);
    stateOf(vm, 'load');
    // The promises are kept, and must not keep the instance.
    const calls = [vm.load(1), vm.save.execute(2)];
    await Promise.all([...calls, whenIdle(vm)]);
    return { instance: new WeakRef(vm), calls };
  }

  const survivors = [];
  for (const [name, options] of Object.entries(policies)) {
    for (const scope of ['instance', 'class']) {
      class Vm {
        constructor() {
          this.save = command(async () => this && 1);
        }
        async load() {}
      }
      const decorators = () => [underway[name.split(' ')[0]]({ ...options, scope })];
      const method = Object.getOwnPropertyDescriptor(Vm.prototype, 'load');
      Object.defineProperty(Vm.prototype, 'load', Reflect.decorate(decorators(), Vm.prototype, 'load', method));
      Reflect.decorate([trackAsyncNested(), ...decorators()], Vm.prototype, 'save');
      const kept = await use(Vm);
      await heapMb();
      if (kept.instance.deref()) survivors.push(`${name} (${scope})`);
      isBusy(new Vm());
    }
  }
  verdict(!survivors.length, `dropped instances that survive, of each policy and scope: ${survivors.join(', ') || 'none'}`);
}

async function distinctKeys() {
  for (const [name, options] of Object.entries(policies)) {
    const key = (id) => id;
    const load = trackAsync(
      underway[name.split(' ')[0]](async (id) => id, { ...options, key }),
      { key },
    );
    const run = async (from, to) => {
      for (let id = from; id < to; id += 2000) {
        await Promise.all(Array.from({ length: 2000 }, (_, i) => load(id + i)));
        collectAt(id);
      }
    };
    await run(-100_000, 0);
    const before = await heapMb();
    await run(0, MILLION);
    const growth = (await heapMb()) - before;
    // A leak of as little as 8 bytes a call would be 8 MB.
    verdict(
      growth < 4 && !isBusy(load),
      `@${name}: the heap grows ${growth.toFixed(2)} MB in a million calls with distinct keys`,
    );
  }
}

async function readKeys() {
  const load = trackAsync(async () => {}, { key: (id) => id });
  const before = await heapMb();
  for (let id = 0; id < 100_000; id++) runInAction(() => computed(() => isBusy(load, id)).get());
  const id = observable.box(0);
  const busy = computed(() => isBusy(load, id.get()));
  const stop = autorun(() => busy.get());
  for (let next = 1; next < 100_000; next++) runInAction(() => id.set(-next));
  const growth = (await heapMb()) - before;
  stop();
  verdict(growth < 4 && !isBusy(load), `the heap grows ${growth.toFixed(2)} MB when computed values read 200,000 keys once each`);
}

async function failingKeys() {
  const save = trackAsync((id) => Promise.reject(new Error(id)), { key: (id) => id, swallowErrors: true });
  const run = async (from, to) => {
    for (let id = from; id < to; id++) {
      await save(id).then(() => id % 100 || stateOf(save, id).error);
      collectAt(id);
    }
  };
  await run(-200_000, 0);
  const before = await heapMb();
  await run(0, MILLION);
  const growth = (await heapMb()) - before;
  verdict(growth < 4 && stateOf(save, MILLION - 1).error, `the heap grows ${growth.toFixed(2)} MB in a million failing keys`);
}

async function manyWrites() {
  const count = underway.resource(
    () => 1,
    () => 0,
  );
  await count.ensure();
  const add = underway.optimistic(async () => {}, { apply: (change) => change(count, (value) => value + 1) });
  const run = async (calls) => {
    for (let done = 0; done < calls; done += 10) {
      await Promise.all(Array.from({ length: 10 }, () => add()));
      collectAt(done);
    }
  };
  await run(50_000);
  const before = await heapMb();
  await run(MILLION);
  const growth = (await heapMb()) - before;
  verdict(
    growth < 4 && count.value === 1_050_000,
    `the heap grows ${growth.toFixed(2)} MB in a million updates of a resource, with no load`,
  );
}

async function endlessLoader() {
  const get = underway.cache(async (id) => ({ id }), { max: 1 });
  const ping = trackAsync(async () => {});
  let calls = 0;
  const feed = underway.resource(
    () => 1,
    function* () {
      for (;;) yield calls++ % 2 ? ping() : get(calls);
    },
  );
  const heapAt = (count) =>
    new Promise((resolve) => {
      const stop = subscribe(
        ping,
        () => calls >= count && (stop(), globalThis.gc(), resolve(process.memoryUsage().heapUsed / 1e6)),
      );
    });
  feed.reload();
  const [before, after] = [await heapAt(50_000), await heapAt(250_000)];
  cancel(feed);
  verdict(after - before < 1, `the heap grows ${(after - before).toFixed(2)} MB in 200,000 calls of a loader that never ends`);
}

async function families() {
  const newChild = (parent) =>
    underway.own(
      parent,
      command(async () => {}),
    );
  const timeOf = (count) => {
    const parent = {};
    const children = Array.from({ length: count }, () => newChild(parent));
    const start = performance.now();
    for (let i = 0; i < 200_000; i++) isBusy(parent);
    return { parent, children, ns: (performance.now() - start) * 5 };
  };
  timeOf(1);
  const [small, large] = [timeOf(1), timeOf(100_000)];
  console.log(`     isBusy of a parent: ${small.ns.toFixed(0)} ns with one child, ${large.ns.toFixed(0)} ns with 100,000`);

  async function disposedChild() {
    const child = newChild(large.parent);
    await child.execute();
    await underway.dispose(child);
    return new WeakRef(child);
  }
  const child = await disposedChild();
  await heapMb();
  verdict(!child.deref() && !isBusy(large.parent), 'a disposed child is collected while its parent lives');
}

async function disposedDialog() {
  class Holder {
    constructor(save) {
      this.save = save;
    }
  }
  Reflect.decorate([trackAsyncNested()], Holder.prototype, 'save');
  const page = new Holder(command(async () => {}));

  async function useDialog() {
    const dialog = new Holder(page.save);
    await dialog.save.execute();
    await underway.dispose(dialog);
    return new WeakRef(dialog);
  }
  const dialog = await useDialog();
  await heapMb();
  verdict(!dialog.deref() && page.save.canExecute, "a disposed dialog is collected while its page's command lives");
}

async function unmountedPage() {
  const { JSDOM } = await import('jsdom');
  const { window } = new JSDOM();
  const [{ createElement }, { flushSync }, { createRoot }, { useViewModel, ViewModelOwner }] = await Promise.all(
    ['react', 'react-dom', 'react-dom/client', 'underway/react'].map((name) => import(name)),
  );
  globalThis.window = window;
  const session = {};
  const root = createRoot(window.document.createElement('div'));
  const render = (child) => flushSync(() => root.render(createElement(ViewModelOwner, { value: session }, child)));
  const writes = [];
  let page;

  function Page() {
    page = new WeakRef(useViewModel(() => ({})));
    return null;
  }
  render(createElement(Page));
  const write = () => new Promise((resolve) => writes.push(resolve));
  underway.own(page.deref(), underway.mustFinish(write))();
  // Twice, since React keeps the tree of the render before.
  [null, null].forEach(render);
  await heapMb();
  const wasKept = !!page.deref() && isBusy(session);
  writes.pop()();
  await heapMb();
  verdict(
    wasKept && !page.deref() && !isBusy(session),
    'an unmounted page is collected after its last write, while its owner lives',
  );
  root.unmount();
  await heapMb();
  delete globalThis.window;
}

async function inProportion(name, work) {
  const timeOf = async (count) => {
    const start = performance.now();
    await work(count);
    return performance.now() - start;
  };
  await timeOf(4000);
  const [small, large] = [await timeOf(4000), await timeOf(40_000)];
  console.log(`     ${name}: ${small.toFixed(0)} ms for 4,000, ${large.toFixed(0)} ms for 40,000`);
}

async function manyAtOnce() {
  const awaiting = (_prototype, _name, { value }) => ({
    async value(...args) {
      await null;
      return value.apply(this, args);
    },
  });
  class Vm {
    async load() {}
  }
  const method = Object.getOwnPropertyDescriptor(Vm.prototype, 'load');
  Object.defineProperty(Vm.prototype, 'load', Reflect.decorate([trackAsync(), awaiting, limit(8)], Vm.prototype, 'load', method));
  for (const [kind, argument] of Object.entries({ distinct: (id) => id, equal: () => 0 })) {
    await inProportion(`${kind} calls through another library's decorator`, (count) => {
      const vm = new Vm();
      return Promise.all(Array.from({ length: count }, (_, id) => vm.load(0, argument(id))));
    });
  }
  await inProportion('calls that each replace the last, with follow', (count) => {
    const load = underway.latestOnly(async () => {}, { follow: true });
    return Promise.all(Array.from({ length: count }, (_, id) => load(id)));
  });
  await inProportion('updating, then removing, each row of a list', async (count) => {
    const list = new underway.PagedList({ id: 'id' });
    const entities = Array.from({ length: count }, (_, id) => ({ id }));
    await list.start(count, true, async () => ({ entities }));
    for (const { id } of entities) list.update(id, { seen: true });
    for (const { id } of entities.reverse()) list.remove(id);
  });
}

async function queueOf(count, ending) {
  let open;
  const gate = new Promise((resolve) => (open = resolve));
  const load = limit(() => gate, 1);
  const before = await heapMb();
  for (let i = 0; i < count; i++) load();
  const mb = (await heapMb()) - before;
  const start = performance.now();
  if (ending === 'cancelling') cancel(load);
  open();
  await whenIdle(load);
  return { mb, ms: performance.now() - start };
}

async function longQueues() {
  for (const ending of ['draining', 'cancelling']) {
    await queueOf(100_000, ending);
    const [small, large] = [await queueOf(100_000, ending), await queueOf(MILLION, ending)];
    const figures = ({ ms, mb }) => `${ms.toFixed(0)} ms, ${mb.toFixed(0)} MB`;
    verdict(large.mb / small.mb < 11, `${ending} 100,000 queued calls: ${figures(small)}; 1,000,000: ${figures(large)}`);
  }
}

async function refusals() {
  const cyclic = {};
  Object.assign(cyclic, { left: cyclic, right: cyclic });
  const keyed = underway.coalesce(async () => {});
  const { runPhases } = await import('underway/load');

  async function refuse(name, attempt) {
    const times = [];
    let isRefused = true;
    for (let i = 0; i < 5; i++) {
      const start = performance.now();
      const [{ status }] = await Promise.allSettled([attempt()]);
      times.push(performance.now() - start);
      isRefused &&= status === 'rejected';
    }
    verdict(isRefused, `${name} is refused in ${times.sort((a, b) => a - b)[2].toFixed(2)} ms (median of 5)`);
  }

  await refuse('a cyclic key', () => keyed(cyclic));
  await refuse('a key of a billion values', () => keyed(new Array(1e9)));
  await refuse('a plan of a trillion calls', () => runPhases([{ duration: 1e6, arrivalRate: 1e6 }], () => {}));
  const full = limit(() => new Promise(() => {}), 1);
  for (let i = 0; i <= MILLION; i++) full();
  await refuse('a call past a million waiting ones', full);
}

await droppedInstances();
await distinctKeys();
await readKeys();
await failingKeys();
await manyWrites();
await endlessLoader();
await families();
await disposedDialog();
await unmountedPage();
await manyAtOnce();
await refusals();
await longQueues();
// A cache above was filled with an hour to live. That the process now exits is the last check.
