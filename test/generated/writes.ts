// Builds the writes of an app from its plan. Each write shows on all of its store's screens, each in a way of its own.
import { runInAction } from 'mobx';
import {
  coalesce,
  command,
  currentRun,
  debounce,
  definePolicy,
  dropWhileBusy,
  invalidate,
  jitter,
  latestOnly,
  limit,
  mustFinish,
  optimistic,
  queueLatest,
  rateLimit,
  retry,
  stoppable,
  throttle,
  timeout,
  trackAsync,
  trackAsyncNested,
} from 'underway';
import { withChange, withRowLast } from './rows';
import { stacked } from './stacked';

const key = ({ id }) => id;
const custom = definePolicy({ name: 'custom', create: () => async (_call, next) => (await null, next()) });
const policies = {
  coalesce: (scope) => coalesce({ key: ({ serial }) => serial, scope }),
  limit: (scope) => limit({ concurrency: 1, scope }),
  debounce: (scope) => debounce({ wait: 10, key, scope }),
  queueLatest: (scope) => queueLatest({ key, scope }),
  throttle: (scope) => throttle({ ms: 10, key, scope }),
  retry: () => retry({ attempts: 2, delay: 5 }),
  timeout: () => timeout(150),
  rateLimit: (scope) => rateLimit({ limit: 2, interval: 20, scope }),
  // With no random time, so that a failure comes back.
  jitter: () => jitter(0),
  dropWhileBusy: (scope) => dropWhileBusy({ key, scope }),
  follow: (scope) => dropWhileBusy({ key, follow: true, scope }),
  latestOnly: (scope) => latestOnly({ key, scope }),
  custom: () => custom(),
};

const waits = {
  token: (_store, api) => api.token(),
  put: (_store, api) => api.put(),
  search: (store) => store.search(),
  folder: (store) => store.folder.ensure(),
  detail: (store) => store.detail.ensure(),
  reload: (store) => store.detail.reload(),
  refresh: (store) => store.list.refresh(),
  more: (store) => store.list.getNextPage(),
  job: (store) => store.job.done,
};

/** The screens of a store: how `change` shows a row on each, how a body stores one, and how each loads again. */
function screensOf(store, kind) {
  const { detail, other, board, list, field } = store;
  const into = (row) => (value) => (value?.id !== row.id ? value : kind === 'remove' ? null : row);
  const ownRow = ({ id }) => store.rows.find((row) => row.id === id);
  return {
    detail: {
      change(change, row, { wasOpen }, isAnswer) {
        change(detail, isAnswer && wasOpen && kind === 'edit' ? (value) => value && row : into(row));
        change(other, into(row));
      },
      store(row, { id }) {
        if (kind === 'remove') for (const read of [detail, other]) read.set(null, id);
        else if (kind === 'edit') for (const read of [detail, other]) if (read.value?.id === id) read.set(row, id);
      },
      reload: () => [detail, other].forEach((read) => invalidate(read)),
    },
    list: {
      change: (change, row, { moves }) =>
        change(list, (rows) => {
          // To move the last loaded row changes nothing in the list, so only the app knows that the next page has shifted.
          store.hasHiddenMove ||= moves && rows.at(-1)?.id === row.id;
          return withChange(moves ? withRowLast(rows, row.id) : rows, kind, row);
        }),
      store: (row) =>
        ({ edit: () => list.update(row.id, row), create: () => list.insert(row), remove: () => list.remove(row.id) })[kind](),
      reload: () => invalidate(list),
    },
    board: {
      change: (change, row) => change(board, (rows) => withChange(rows, kind, row)),
      reload: () => invalidate(board),
    },
    array: {
      change(change, row) {
        change.affects(store, 'load');
        // Another write may be hiding the row, and bring it back.
        store.hasMissedRow ||= kind !== 'create' && !ownRow(row);
        if (kind === 'create') change.add(store.rows, row, 0);
        else if (ownRow(row) && kind === 'remove') change.remove(store.rows, ownRow(row));
        else if (ownRow(row)) change(ownRow(row), { text: row.text });
      },
      store(row) {
        if (kind !== 'edit') return;
        if (ownRow(row)) ownRow(row).text = row.text;
        else store.hasMissedRow = true;
      },
      reload: () => store.loadAgain(),
    },
    field: {
      change: (change, row) => kind === 'edit' && field.change(change, row.id, row.text),
      store: (row) => kind === 'edit' && field.set(row.id, row.text),
    },
  };
}

/** Turns the ways that the manual does not allow into `confirm`. left-out.ts has the reasons. */
function allowed(plan, screen) {
  const way = plan[screen];
  const isOwnData = screen === 'array' || screen === 'field';
  if (way === 'guess' && plan.kind === 'create') return 'confirm';
  if (way === 'body' && isOwnData && (plan.body === 'plain' || plan.kind === 'create')) return 'confirm';
  return way;
}

/** Clicks a row's button, which knows only its bound command. */
function executeBound(command, write, call, fault) {
  const bound = command.with(write);
  const wasEnabled = bound.canExecute;
  const promise = bound.execute();
  if (wasEnabled && call.outcome?.reason === 'dropped') fault(2, 'the click of an enabled button was dropped');
  if (!call.outcome && !bound.isExecuting) fault(2, 'a bound command does not show its call');
  return promise;
}

/** Defines the class of a write, and returns the function that makes an instance for a store. */
export function defineWriter(plan, world) {
  const using = ({ screens }, ...ways) => screens.filter(({ way }) => ways.includes(way));

  /** What the body waits for, in turn. Each function gets the result of the one before. */
  function stepsOf(writer, write) {
    const { store } = writer;
    const { session } = store;
    const wait = (name, at) => () => {
      world.noteWait(at);
      return waits[name](at, session.api);
    };
    const { signal } = currentRun();
    const finish = (saved) => {
      runInAction(() => {
        for (const screen of using(writer, 'body')) screen.store(saved, write);
        for (const screen of using(writer, 'invalidate')) screen.reload();
      });
      write.saved = saved;
      return plan.afterwards !== 'nothing' && wait(plan.afterwards, store)();
    };
    const before = plan.waits.map((each) => wait(each.for, session.stores[(store.table + each.store) % session.stores.length]));
    return { before, send: () => session.client.write(store.table, write, signal), finish };
  }

  const tracking = {
    none: [],
    onError: [{ onError: world.onError }],
    swallow: [{ onError: world.onError, swallowErrors: true }],
    swallowOnly: [{ swallowErrors: true }],
  };
  const stack = stacked([
    ...tracking[plan.tracking].map((options) => (plan.body === 'command' ? trackAsyncNested : trackAsync)(options)),
    ...(plan.mustFinish ? [mustFinish()] : []),
    optimistic({
      apply(change, write) {
        for (const screen of using(this, 'guess', 'confirm', 'body'))
          screen.change(
            change,
            { id: write.id, user: write.user, text: screen.way === 'guess' ? write.text.toUpperCase() : write.text },
            write,
          );
      },
      confirm(change, saved, write) {
        for (const screen of using(this, 'confirm', 'confirmOnly')) screen.change(change, saved, write, true);
      },
    }),
    ...plan.stack.map((name) => policies[name](plan.scope)),
  ]);

  function* yielding(writer, write) {
    const { before, send, finish } = stepsOf(writer, write);
    for (const step of before) yield step();
    const saved = yield send();
    yield finish(saved);
    return saved;
  }

  const classes = {
    stoppable() {
      class Writer {
        @stack @stoppable() async write(write) {
          const { before, send, finish } = stepsOf(this, write);
          for (const step of before) await step();
          const saved = await send();
          await finish(saved);
          return saved;
        }
      }
      return Writer;
    },
    returning() {
      class Writer {
        @stack @stoppable() async write(write) {
          const { before, send, finish } = stepsOf(this, write);
          for (const step of before) await step();
          if (plan.afterwards === 'nothing' && (write.fate === 'hang' || !using(this, 'body', 'invalidate').length))
            return send();
          const saved = await send();
          await finish(saved);
          return saved;
        }
      }
      return Writer;
    },
    generator() {
      class Writer {
        @stack *write(write) {
          return yield* yielding(this, write);
        }
      }
      return Writer;
    },
    command() {
      class Writer {
        @stack write = command((write) => yielding(this, write));
      }
      return Writer;
    },
    plain() {
      class Writer {
        @stack async write(write) {
          const { guard } = currentRun();
          const { before, send, finish } = stepsOf(this, write);
          for (const step of before) await guard(step());
          const saved = await guard(send());
          await guard(finish(saved));
          return saved;
        }
      }
      return Writer;
    },
  };
  const Writer = classes[plan.body]();

  return (store, owner) => {
    const screens = Object.entries(screensOf(store, plan.kind)).map(([name, screen]) => ({
      ...screen,
      name,
      way: allowed(plan, name),
    }));
    const writer = new Writer();
    const start = (write, call) =>
      plan.body === 'command' && plan.isBound
        ? executeBound(writer.write, write, call, world.fault)
        : (writer.write.execute?.(write) ?? writer.write(write));
    return Object.assign(writer, {
      ...{ plan, store, owner, screens, start, mustFinish: plan.mustFinish },
      hasOnError: ['onError', 'swallow'].includes(plan.tracking),
      swallowsErrors: plan.tracking.startsWith('swallow'),
    });
  };
}
