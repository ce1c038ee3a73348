// Builds the reading side of an app from its plan.
import { autorun, observable, runInAction } from 'mobx';
import {
  batch,
  cache,
  coalesce,
  currentRun,
  fresh,
  latestOnly,
  limit,
  mustFinish,
  own,
  PagedList,
  poll,
  resource,
  stoppable,
  trackAsync,
} from 'underway';

/** One decorator that stands for several, the first on top. */
export const stacked = (decorators) => (prototype, name, descriptor) =>
  decorators.reduceRight((below, decorator) => decorator(prototype, name, below), descriptor);

export const PER_PAGE = 2;

export function makeApi(plan, world) {
  const { server } = world;
  const page = (table, number, signal) =>
    server.read('page', signal, () => {
      const all = server.all(table);
      return { entities: all.slice((number - 1) * PER_PAGE, number * PER_PAGE), total: all.length };
    });

  class Api {
    directPage = page;

    @stacked({ cache: [cache()], coalesce: [coalesce()], mustFinish: [mustFinish(), cache()] }[plan.token])
    token() {
      return world.fetchToken(currentRun().signal);
    }

    @cache() row(table, id) {
      return server.read('row', currentRun().signal, () => server.row(table, id));
    }

    @batch({
      many: (ids, run, table) => server.read('rows', run.signal, () => ids.map((id) => server.row(table, id))),
      always: true,
    })
    batchedRow(_id, _table) {}

    @cache() cachedPage(table, number) {
      return page(table, number, currentRun().signal);
    }

    @trackAsync() @stoppable() async nestedPage(table, number) {
      await this.token();
      return await page(table, number, currentRun().signal);
    }

    @trackAsync() @limit(2) put() {
      return server.read('put', currentRun().signal, () => 'put');
    }
  }
  return new Api();
}

/** A value for each row, kept in one of the ways that `change` can set. */
function makeField(kind) {
  const [object, map] = [observable({ 1: '', 2: '', 3: '', 4: '' }), observable.map()];
  const signals = [0, 1, 2, 3, 4].map(() => {
    let value = '';
    return Object.assign(() => value, { set: (next) => (value = next), update() {} });
  });
  return {
    property: {
      get: (id) => object[id],
      set: (id, text) => (object[id] = text),
      change: (change, id, text) => change(object, { [id]: text }),
    },
    map: {
      get: (id) => map.get(id) ?? '',
      set: (id, text) => map.set(id, text),
      change: (change, id, text) => change.set(map, id, text),
    },
    signal: {
      get: (id) => signals[id](),
      set: (id, text) => signals[id].set(text),
      change: (change, id, text) => change(signals[id], text),
    },
  }[kind];
}

export function makeStore(plan, table, world) {
  const { server, api } = world;
  const getRow = (id, signal) => server.read('row', signal, () => server.row(table, id));
  const after = (wait, load) => async (input, run) => {
    await wait();
    return load(input, run.signal);
  };

  class Store {
    table = table;
    inputs = observable({ id: 1, otherId: 1, folder: 0 });
    declare rows;
    field = makeField(plan.field);
    jobCalls = 0;
    hasLoadFailed = false;
    stopObserving;

    folder = own(
      this,
      resource(
        () => this.inputs.folder,
        (id, run) => server.read('folder', run.signal, () => ({ id })),
      ),
    );
    loadDetail = {
      direct: (id, run) => getRow(id, run.signal),
      cached: (id) => api.row(table, id),
      batched: (id) => api.batchedRow(id, table),
      token: after(() => api.token(), getRow),
      dependent: after(() => this.folder.ensure(), getRow),
      search: after(() => this.search(), getRow),
    }[plan.detail];
    options = { keepPrevious: plan.keepPrevious, every: plan.every ? () => (world.isWindingDown ? Infinity : 70) : undefined };
    detail = own(
      this,
      resource(() => this.inputs.id, this.loadDetail, this.options),
    );
    other = own(
      this,
      resource(() => this.inputs.otherId, this.loadDetail),
    );
    list = own(this, new PagedList({ id: 'id' }));
    job = own(
      this,
      poll((run) => server.read('job', run.signal, () => ++this.jobCalls), { every: 20, until: (calls) => calls >= 3 }),
    );

    constructor() {
      const rows = observable.box([]);
      Object.defineProperty(this, 'rows', { get: () => rows.get(), set: (value) => rows.set(value), enumerable: true });
    }

    @latestOnly() search() {
      return server.read('search', currentRun().signal, () => 'found');
    }

    @stacked([
      trackAsync({ swallowErrors: true }),
      ...(plan.loader === 'coalesce' ? [coalesce(), latestOnly({ follow: true })] : [latestOnly()]),
    ])
    @stoppable()
    async load() {
      this.hasLoadFailed = true;
      this.rows = await server.read('rows', currentRun().signal, () => server.all(table));
      this.hasLoadFailed = false;
    }

    loadAgain() {
      fresh(() => this.load());
    }

    startList() {
      return this.list.start(PER_PAGE, false, (number, _perPage, signal) => {
        if (plan.pages === 'token') return api.token().then(() => api.directPage(table, number, signal));
        return api[`${plan.pages}Page`](table, number, signal);
      });
    }

    observe() {
      this.stopObserving ??= autorun(() => {
        const { detail, other, list, rows } = this;
        void [other.value, rows.length];
        world.checkFrame(this, detail, list.results.entities);
      });
    }

    leave() {
      this.stopObserving = void this.stopObserving?.();
    }

    /** As a load-more of its own would. */
    copyRows() {
      runInAction(() => (this.rows = [...this.rows]));
    }
  }
  return new Store();
}
