// Each case takes a size, sets its work up, and returns the function that does the work.
import { autorun, observable, runInAction } from 'mobx';
import * as underway from 'underway';

const { cache, callsOf, coalesce, debounce, dispose, limit, mustFinish, optimistic, own, PagedList, resource, trackAsync } =
  underway;
const range = (size) => Array.from({ length: size }, (_, id) => id);
const rowsOf = (size) => range(size).map((id) => ({ id, isRead: false }));
const turn = () => new Promise(setImmediate);
const refuse = () => Promise.reject(new Error('offline'));
const noop = () => {};

/** Where some work can be done. Each runs it, and waits for it. */
const outside = (work) => work();
const inBody = (work) => trackAsync(work)();
const write = (body) => mustFinish(optimistic(body, { apply: (change) => change(observable({ count: 0 }), { count: 1 }) }));
const inWrite = (work) => write(work)();
async function besideWrite(work) {
  let end;
  const call = write(() => new Promise((resolve) => (end = resolve)))();
  await work();
  end();
  await call;
}

const chain = (place) => (depth) => {
  const step = trackAsync(function* (left) {
    yield undefined;
    if (left) yield step(left - 1);
  });
  return () => place(() => step(depth));
};

/** Each write waits for the next, and the last for `atEnd`. */
const chainOfWrites = (atEnd) => (depth) => {
  const app = {};
  const save = mustFinish(function* (left) {
    yield undefined;
    yield left ? save(left - 1) : atEnd(app);
  });
  own(app, save);
  return () => save(depth);
};

/** An owner of rows, each with a waiting save, a cached result and a resource. */
const onEachRow = (act, place) => async (size) => {
  const app = {};
  const rows = range(size).map(() => {
    const row = own(app, {});
    row.save = own(row, mustFinish(debounce(async () => {}, 0)));
    row.get = own(
      row,
      cache(async (id) => id),
    );
    row.book = own(
      row,
      resource(() => 1, row.get),
    );
    return row;
  });
  return async () => {
    for (const row of rows) row.save();
    await place(() => Promise.all([act(rows, app)].flat()));
    await dispose(app);
  };
};

const each = (act) => (rows) => rows.map(act);
const functions = {
  ...Object.fromEntries(
    ['dispose', 'drain', 'cancel', 'reset', 'invalidate', 'flush', 'whenIdle', 'isBusy', 'callsOf'].flatMap((name) => [
      [`\`${name}\` of each row`, each((row) => underway[name](row))],
      [`\`${name}\` of their owner`, (_rows, app) => underway[name](app)],
    ]),
  ),
  '`prime`, `peek` and `fresh` of each row': each(
    ({ get }) => (underway.prime(get, [1], 1), underway.peek(get, 1), underway.fresh(() => get(1))),
  ),
  '`stateOf`, `subscribe` and `watchState` of each row': each(({ save }) => [
    underway.subscribe(save, noop)(),
    underway.watchState(() => underway.stateOf(save).status, noop)(),
  ]),
  '`withSignal` and `outcomeOf` of each row': (rows) => {
    const { signal } = new AbortController();
    return rows.map(({ get }) => underway.outcomeOf(underway.withSignal(signal, () => get(1))));
  },
  '`ensure` of each row': each(({ book }) => book.ensure()),
  'a call of each row that awaits its own `flush`': each((row) =>
    own(
      row,
      trackAsync(() => underway.flush(row.save)),
    )(),
  ),
  'a call of each row that joins one token': (rows) => {
    const token = coalesce(turn);
    return rows.map(() => mustFinish(() => token())());
  },
};

const collections = {
  array: [(rows) => observable(rows), (all, row) => all.remove(row), (all, row) => all.push(row)],
  Set: [(rows) => observable.set(rows, { deep: false }), (all, row) => all.delete(row), (all, row) => all.add(row)],
  Map: [(rows) => observable.map(rows.map(({ id }) => [id, id])), (all, key) => all.delete(key), (all, key) => all.set(key, key)],
};
const itemsOf = (all) => [...('get' in all && !Array.isArray(all) ? all.keys() : all)];

function removals(kind, isRefused) {
  const [make, remove, add] = collections[kind];
  return {
    work: `One \`apply\` removes every row of ${kind === 'array' ? 'an' : 'a'} ${kind}${isRefused ? ', and is refused' : ''}`,
    n: 200,
    twin: 'the same by hand',
    ours(size) {
      const all = make(rowsOf(size));
      const clear = optimistic(isRefused ? refuse : noop, {
        apply: (change) => itemsOf(all).forEach((row) => change.remove(all, row)),
      });
      return () => clear().catch(noop);
    },
    plain(size) {
      const all = make(rowsOf(size));
      const rows = itemsOf(all);
      return () =>
        runInAction(() => [remove, ...(isRefused ? [add] : [])].forEach((edit) => rows.forEach((row) => edit(all, row))));
    },
  };
}

/** One write for each item of a collection, each made when the one before has ended. */
function inTurn([what, make, makeChange, edit]) {
  const writeEach = (size, write) => async () => {
    for (const id of range(size)) await write(id);
  };
  return {
    work: `One optimistic ${what}, in turn`,
    n: 200,
    twin: 'the same by hand',
    ours(size) {
      const all = make(range(size));
      return writeEach(size, optimistic(noop, { apply: (change, id) => makeChange(change, all, id) }));
    },
    plain(size) {
      const all = make(range(size));
      return writeEach(
        size,
        trackAsync((id) => void edit(all, id)),
      );
    },
  };
}

const plainMap = (ids) => new Map(ids.map((id) => [id, id]));
const plainSet = (ids) => new Set(ids);
const observed = (make) => (ids) => observable(make(ids));
const setEntry = [(change, all, id) => change.set(all, id, -1), (all, id) => all.set(id, -1)];
const addItem = [(change, all, id) => change.add(all, -id - 1), (all, id) => (all.push ?? all.add).call(all, -id - 1)];
const removeItem = [(change, all, id) => change.remove(all, id), (all, id) => (all.remove ?? all.delete).call(all, id)];
const writesInTurn = [
  ['`change.set` for each entry of a MobX Map', observed(plainMap), ...setEntry],
  ['`change.set` for each entry of a plain Map', plainMap, ...setEntry],
  ['`change.add` for each item of a MobX Set', observed(plainSet), ...addItem],
  ['`change.add` for each item of a plain Set', plainSet, ...addItem],
  ['`change.add` for each item of a MobX array', observable, ...addItem],
  ['`change.remove` for each entry of a MobX Map', observed(plainMap), ...removeItem],
  ['`change.remove` for each item of a MobX Set', observed(plainSet), ...removeItem],
  ['`change.remove` for each item of a MobX array', observable, ...removeItem],
];

/** One `apply` makes a change for each of a tenth of the rows, and its body pauses so many times for each. */
const stepping = (makeChange, pauses) => (count) => {
  const all = observable(rowsOf(10 * count));
  const rows = all.filter(({ id }) => id % 10 === 0);
  function* body() {
    for (let step = 0; step < pauses * count; step++) yield undefined;
  }
  return optimistic(body, { apply: (change) => rows.forEach((row) => makeChange(change, all, row)) });
};

/** One write for each row of an observed list or resource. They end one by one. */
const markAll =
  (kind, { isRefused, confirms }) =>
  async (size) => {
    const entities = rowsOf(size);
    const read =
      kind === 'list'
        ? new PagedList({ id: 'id' })
        : resource(
            () => 1,
            () => entities,
          );
    await (kind === 'list' ? read.start(size + 1, true, async () => ({ entities })) : read.ensure());
    const stop = autorun(() => read.results ?? read.value);
    const show = (change, id) => change(read, (rows) => rows.map((row) => (row.id === id ? { ...row, isRead: true } : row)));
    const mark = optimistic(
      limit((id) => turn().then(isRefused ? refuse : () => id), 1),
      { apply: show, confirm: confirms ? show : undefined },
    );
    return () => Promise.allSettled(range(size).map((id) => mark(id))).then(stop);
  };

/** A thousand calls start and end at a queue of which every call is listed and observed. */
const tray = (isListed) => (size) => {
  const upload = limit(turn, 1);
  const calls = range(size + 1000).map(() => upload());
  const stops = isListed ? callsOf(upload).map((call) => autorun(() => call.status)) : [];
  return async () => {
    await calls[1000];
    setImmediate(() => [...stops, () => underway.cancel(upload)].forEach((stop) => stop()));
  };
};

/** A row of a table. Its requests end when the test lets them. */
class Row {
  constructor(request) {
    this.save = own(
      this,
      mustFinish(async () => void (await request())),
    );
    this.load = own(
      this,
      trackAsync(async () => void (await request())),
    );
  }
}

const orders = {
  'saves, then loads': (rows) => [rows.forEach((row) => row.save()), rows.forEach((row) => row.load())],
  'loads, then saves': (rows) => [rows.forEach((row) => row.load()), rows.forEach((row) => row.save())],
  'saves and loads, row by row': (rows) => rows.forEach((row) => [row.save(), row.load()]),
  'loads alone': (rows) => rows.forEach((row) => row.load()),
};

/** Each owned row has calls in flight, which were started in this order, when `end` is called. */
const busyRows = (start, end) => (size) => {
  const app = {};
  let answer;
  const answered = new Promise((resolve) => (answer = resolve));
  const rows = range(size).map(() => own(app, new Row(() => answered)));
  start(rows);
  return async () => {
    const ended = end(app, rows);
    await turn();
    answer();
    await Promise.all([ended].flat());
    await new Promise((resolve) => setTimeout(resolve, 1));
  };
};

/** Owned rows save one after another, and `end` is called as the first does. */
const savingInTurn = (end, place) => (size) => {
  const app = {};
  const rows = range(size).map(() => own(app, new Row(turn)));
  const saveAll = trackAsync(function* () {
    for (const row of rows) yield row.save();
  });
  return () => Promise.all([saveAll(), place(() => end(app))]);
};

/** Owned rows have each queued a save at one `@limit`. With `asksAgain`, each save asks for the drain too, as on a 401. */
const queuedRows = (end, asksAgain) => (size) => {
  const app = {};
  const put = own(
    app,
    limit(() => turn().then(() => void (asksAgain && end(app))), 1),
  );
  const saves = range(size).map(() =>
    own(
      app,
      mustFinish(() => put()),
    )(),
  );
  return () => Promise.all([...saves, inBody(() => end(app))]);
};

/** An outbox takes n writes, one at a time, and then sends them. */
const outbox = (list) => (size) => {
  const app = {};
  const save = own(app, mustFinish(limit(turn, 1)));
  const stop = autorun(() => list(save, app).length);
  return () => Promise.all(range(size).map(() => save())).then(stop);
};

const teardowns = [
  ...['dispose', 'drain', 'cancel', 'reset'].flatMap((name) =>
    ['saves, then loads', 'loads, then saves', 'saves and loads, row by row'].flatMap((order) =>
      Object.entries({
        'their owner': (app) => underway[name](app),
        'each row': (_app, rows) => rows.map((row) => underway[name](row)),
      }).map(([target, end]) => ({
        work: `Busy rows, with ${order}; \`${name}\` of ${target}`,
        n: 300,
        ours: busyRows(orders[order], end),
        twin: 'loads alone',
        plain: busyRows(orders['loads alone'], end),
      })),
    ),
  ),
  ...['drain', 'dispose'].flatMap((name) =>
    Object.entries({ outside, 'inside a write': inWrite }).map(([where, place]) => ({
      work: `\`${name}\` while owned rows save in turn, ${where}`,
      n: 100,
      ours: savingInTurn(underway[name], place),
      twin: `with no \`${name}\``,
      plain: savingInTurn(noop, place),
    })),
  ),
  ...[false, true].map((asksAgain) => ({
    work: `\`drain\` while owned rows wait in one queue${asksAgain ? ', and each asks for it again' : ''}`,
    n: 100,
    ours: queuedRows(underway.drain, asksAgain),
    twin: 'with no `drain`',
    plain: queuedRows(noop, false),
  })),
  ...Object.entries({ member: (save) => callsOf(save), owner: (_save, app) => callsOf(app) }).map(([what, list]) => ({
    work: `An outbox, with \`callsOf(…).length\` of its ${what} observed`,
    n: 300,
    ours: outbox(list),
    twin: 'not listed',
    plain: outbox(() => []),
  })),
];

/** A thousand calls, one after another, of a keyed command whose bound command is observed in each row. */
const grid = (isObserved) => (size) => {
  class Grid {
    constructor() {
      this.approve = underway.command({ execute: async () => {}, canExecute: (row) => !row.isRead });
    }
  }
  Reflect.decorate([mustFinish(), underway.dropWhileBusy({ key: (row) => row.id })], Grid.prototype, 'approve');
  const { approve } = new Grid();
  const rows = rowsOf(size);
  const read = ({ canExecute, isExecuting, error, progress }) => [canExecute, isExecuting, error, progress];
  const stops = isObserved ? rows.map((row) => autorun(() => read(approve.with(row)))) : [];
  return async () => {
    for (let call = 0; call < 1000; call++) await approve.with(rows[call % size]).execute();
    setImmediate(() => stops.forEach((stop) => stop()));
  };
};

export const cases = [
  ...teardowns,
  ...[10, 100].map((n) => ({
    work: '1,000 calls of a command that is bound and observed in n rows',
    n,
    ours: grid(true),
    twin: 'not observed',
    plain: grid(false),
  })),
  {
    work: 'A chain of nested calls while a write is out',
    n: 500,
    ours: chain(besideWrite),
    twin: 'with no write',
    plain: chain(outside),
  },
  { work: 'A chain of nested calls inside a write', n: 500, ours: chain(inWrite), twin: 'with no write', plain: chain(outside) },
  { work: 'A chain of nested writes', n: 300, ours: chainOfWrites(noop), twin: 'no writes', plain: chain(outside) },
  {
    work: 'A chain of nested writes, whose last awaits `drain`',
    n: 300,
    ours: chainOfWrites(underway.drain),
    twin: 'no `drain`',
    plain: chainOfWrites(noop),
  },
  ...Object.entries({
    'removes a tenth of an array': (change, all, row) => change.remove(all, row),
    'adds a tenth to an array': (change, all, row) => change.add(all, { id: -row.id - 1 }),
    'patches a tenth of the rows': (change, _all, row) => change(row, { isRead: true }),
  }).map(([what, makeChange]) => ({
    work: `One \`apply\` ${what}; its body pauses for each`,
    n: 100,
    ours: stepping(makeChange, 1),
    twin: 'with no pauses',
    plain: stepping(makeChange, 0),
  })),
  ...Object.keys(collections).flatMap((kind) => [removals(kind, false), removals(kind, true)]),
  ...writesInTurn.map(inTurn),
  ...['list', 'resource'].flatMap((kind) =>
    Object.entries({ refused: { isRefused: true }, confirmed: { confirms: true } }).map(([how, options]) => ({
      work: `A write for each row of a ${kind}, all ${how}`,
      n: 100,
      ours: markAll(kind, options),
      twin: 'all accepted',
      plain: markAll(kind, {}),
    })),
  ),
  {
    work: '1,000 calls pass a queue of n that is listed by `callsOf`',
    n: 1000,
    ours: tray(true),
    twin: 'not listed',
    plain: tray(false),
  },
  ...Object.entries(functions).flatMap(([name, act]) =>
    Object.entries({ 'inside a body': inBody, 'inside a write': inWrite }).map(([where, place]) => ({
      work: `${name}, ${where}`,
      n: 300,
      ours: onEachRow(act, place),
      twin: 'outside',
      plain: onEachRow(act, outside),
    })),
  ),
];
