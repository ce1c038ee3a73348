// Builds the reading side of an app from its plan.
import { observable, runInAction } from 'mobx';
import {
  batch,
  cache,
  coalesce,
  currentRun,
  fresh,
  invalidate,
  latestOnly,
  limit,
  mustFinish,
  outcomeOf,
  own,
  PagedList,
  poll,
  resource,
  stoppable,
  trackAsync,
} from 'underway';
import { makeFinder } from './finder';
import { stacked } from './stacked';

export const PER_PAGE = 2;

export function defineApi(plan, world) {
  const { server } = world;
  const { scope, staleAfter } = plan;

  class Api {
    client;

    constructor(session) {
      this.client = session.client;
    }

    directPage(table, number, signal, read = this.client.read) {
      return read('page', signal, () => {
        const all = server.all(table);
        return { entities: all.slice((number - 1) * PER_PAGE, number * PER_PAGE), total: all.length };
      });
    }

    @stacked({ cache: [cache()], coalesce: [coalesce()], mustFinish: [mustFinish(), cache()] }[plan.token])
    token() {
      return world.fetchToken(this.client, currentRun().signal);
    }

    @cache({ scope, staleAfter }) row(table, id) {
      return this.client.read('row', currentRun().signal, () => server.row(table, id));
    }

    @cache({ scope, staleAfter }) allRows(table) {
      return this.client.read('board', currentRun().signal, () => server.all(table));
    }

    @batch({
      many(ids, run, table) {
        return this.client.read('rows', run.signal, () => ids.map((id) => server.row(table, id)));
      },
      always: true,
    })
    batchedRow(_id, _table) {}

    @cache({ scope }) cachedPage(table, number) {
      return this.directPage(table, number, currentRun().signal);
    }

    @trackAsync() @stoppable() async nestedPage(table, number) {
      await this.token();
      return await this.directPage(table, number, currentRun().signal);
    }

    @trackAsync() @limit(2) put() {
      return this.client.read('put', currentRun().signal, () => 'put');
    }
  }
  return Api;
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

export function makeStore(plan, table, { world, api, client }) {
  const { server } = world;
  const getRow = (id, signal, read = client.readDirectly) => read('row', signal, () => server.row(table, id));
  const after = (wait, load) => async (input, run) => {
    await wait();
    return load(input, run.signal);
  };

  const whileRunning = (ms) => () => (world.isWindingDown ? Infinity : ms);

  class Store {
    table = table;
    inputs = observable({ id: 1, otherId: 1, folder: 0, text: 'a' });
    declare rows;
    field = makeField(plan.field);
    jobCalls = 0;
    hasLoadFailed = false;
    /** Every direct call of `finder.find`, in call order. */
    finds = [];
    /** By a row's id, the serial number of its last push, or `Infinity` if that has removed it. */
    pushes = new Map();
    detailLoads = 0;

    folder = own(
      this,
      resource(
        () => this.inputs.folder,
        (id, run) => client.read('folder', run.signal, () => ({ id })),
      ),
    );
    loadDetail = {
      direct: (id, run) => getRow(id, run.signal, client.read),
      cached: (id) => api.row(table, id),
      copied: (id) => api.row(table, id).then((row) => row && { ...row }),
      batched: (id) => api.batchedRow(id, table),
      token: after(() => api.token(), getRow),
      dependent: after(() => this.folder.ensure(), getRow),
      search: after(() => this.search(), getRow),
    }[plan.detail];
    options = { keepPrevious: plan.keepPrevious, staleAfter: plan.staleAfter, every: plan.every ? whileRunning(70) : undefined };
    detail = own(
      this,
      resource(
        () => this.inputs.id,
        (id, run) => (this.detailLoads++, this.loadDetail(id, run)),
        this.options,
      ),
    );
    other = own(
      this,
      resource(() => this.inputs.otherId, this.loadDetail),
    );
    /** All rows in one value, so that a push about one row meets an optimistic change of another. */
    board = own(
      this,
      resource(
        () => table,
        (_table, run) =>
          plan.board === 'cached' ? api.allRows(table) : client.read('board', run.signal, () => server.all(table)),
      ),
    );
    finder = own(this, makeFinder(plan.find, client));
    /** The resource has a finder to itself, or a direct call with another text would replace the resource's call. */
    finderOfResource = own(this, makeFinder(plan.find, client));
    loadFound = (text) => this.finderOfResource.find(text);
    found = own(
      this,
      resource(() => this.inputs.text, plan.find.awaitsFirst ? after(() => null, this.loadFound) : this.loadFound, {
        staleAfter: plan.staleAfter,
      }),
    );
    list = own(this, new PagedList({ id: 'id' }));
    listPoll =
      plan.pollsList &&
      own(
        this,
        poll(() => this.list.state.inFlight || invalidate(this.list), { every: whileRunning(90) }),
      );
    job = own(
      this,
      poll((run) => client.read('job', run.signal, () => ++this.jobCalls), { every: 20, until: (calls) => calls >= 3 }),
    );

    constructor() {
      const rows = observable.box([]);
      Object.defineProperty(this, 'rows', { get: () => rows.get(), set: (value) => rows.set(value), enumerable: true });
    }

    @latestOnly() search() {
      return client.read('search', currentRun().signal, () => 'found');
    }

    @stacked([
      trackAsync({ swallowErrors: true }),
      ...(plan.loader === 'coalesce' ? [coalesce(), latestOnly({ follow: true })] : [latestOnly()]),
    ])
    @stoppable()
    async load() {
      this.hasLoadFailed = true;
      this.rows = await client.read('rows', currentRun().signal, () => server.all(table));
      this.hasLoadFailed = false;
    }

    loadAgain() {
      fresh(() => this.load());
    }

    startList() {
      this.list.start(PER_PAGE, false, (number, _perPage, signal) => {
        if (plan.pages === 'token') return api.token().then(() => api.directPage(table, number, signal, client.readDirectly));
        return api[`${plan.pages}Page`](table, number, signal);
      });
      if (plan.screen.paging === 'loop') this.screen.loadAllPages();
    }

    /** A keystroke, which is the resource's new input and also makes a direct call. */
    type(text) {
      const find = { text, outcome: undefined };
      this.finds.push(find);
      outcomeOf(this.finder.find(text)).then((outcome) => (find.outcome = outcome));
      runInAction(() => (this.inputs.text = text));
    }

    /** As a load-more of its own would. */
    copyRows() {
      runInAction(() => (this.rows = [...this.rows]));
    }
  }
  return new Store();
}
