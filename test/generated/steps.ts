// What can happen to a generated app. Each step also notes in the world what it excuses.
import { runInAction } from 'mobx';
import {
  callsOf,
  cancel,
  dispose,
  drain,
  flush,
  invalidate,
  isBusy,
  own,
  peek,
  prime,
  reset,
  trackAsync,
  withSignal,
} from 'underway';
import { mountPage, showTab } from './page';
import { announceChange } from './pushes';

const idOf = (pick) => 1 + (pick >> 1);

function newWrite(world, { store, pick, fate }) {
  const writer = store.writers[pick % store.writers.length];
  const { kind, moves, stack } = writer.plan;
  const serial = world.nextSerial();
  const id = kind === 'create' ? -serial : idOf(pick);
  // Only a timeout ends a request that hangs.
  if (fate === 'hang' && !stack.includes('timeout')) fate = 'accept';
  return [
    writer,
    { kind, moves: moves && kind === 'edit', id, text: `text ${serial}`, serial, fate, wasOpen: id === store.inputs.id },
  ];
}

/** The store, or now and then the whole app. */
const targetOf = (world, { store, pick }) => (pick % 4 === 3 ? world.root : store);

function noteSweep(world, target) {
  for (const store of world.storesIn(target)) store.wasCancelled = true;
}

function noteReset(world, target) {
  noteSweep(world, target);
  world.hasOldToken ||= target === world.root;
  world.tokensAllowed += 2;
}

export function logIn(world) {
  for (const store of world.stores) {
    if (!store.isDisposed) store.startList();
  }
}

function checkLoggedOut(world, requests, since) {
  const { server, stores, api, root } = world;
  if ([...server.open].some(({ number }) => number <= requests)) world.fault(1, 'a request goes on after drain');
  if (callsOf(root).some(({ id }) => id <= since)) world.fault(1, 'a call goes on after drain');
  const left = stores
    .filter(({ isDisposed }) => !isDisposed)
    .flatMap(({ board, detail, found, folder, job, list, table }) => [
      board.value,
      detail.value,
      found.value,
      folder.value,
      job.value,
      list.lastPage,
      list.results.entities[0],
      peek(api, 'row', table, 1),
    ]);
  if (left.some((value) => value !== undefined)) world.fault(3, `something is left after drain: ${JSON.stringify(left)}`);
}

export const steps = {
  write: (world, step) => world.call(...newWrite(world, step)),
  again(world) {
    const last = world.calls.at(-1);
    if (last) last.write.wasOpen &&= last.write.id === last.writer.store.inputs.id;
    if (last && !last.outcome && (last.write.kind !== 'create' || last.writer.plan.stack[0] === 'coalesce'))
      world.call(last.writer, last.write);
  },
  /** The first click's caller gives up. */
  doubleClick(world, step) {
    const first = steps.write(world, step);
    steps.again(world);
    cancel(Object.assign(first, { wasNamed: true }).promise);
  },
  /** The user leaves a page that has just begun to load, while something else is being saved. */
  leave(world, step) {
    steps.bystander(world, step);
    step.store.load();
    (step.pick < 4 ? steps.cancel : steps.dispose)(world, step);
  },
  burst(world, step) {
    for (let count = 0; count < (step.pick ? 4 : 20); count++) steps.write(world, { ...step, pick: (step.pick + 2 * count) % 8 });
    step.store.load();
    if (step.pick === 0) steps.dispose(world, step);
  },
  /** From a body, which is cancelled with its store. */
  writeInBody(world, step) {
    const { onError } = world;
    const body = function* () {
      yield steps.write(world, step).promise;
    };
    own(step.store, trackAsync(body, { onError, swallowErrors: true }))();
  },
  form(world, step) {
    let wasAdmitted = false;
    const save = (isSecond) => () => {
      const call = steps.write(world, step);
      // The first has kept the store from closing, so the second must get in too.
      if (isSecond && wasAdmitted && !world.hasTimeout) call.wasDisposed = false;
      wasAdmitted = call.writer.plan.mustFinish && isBusy(call.writer);
      return call.promise;
    };
    world.openForm(step.store, save(false), save(true));
  },
  open: (_world, { store, pick }) => runInAction(() => (store.inputs[pick % 2 ? 'otherId' : 'id'] = idOf(pick))),
  folder: (_world, { store }) => runInAction(() => store.inputs.folder++),
  search: (_world, { store }) => store.search().catch(() => {}),
  type: (_world, { store, texts, gap }) => texts.forEach((text, index) => setTimeout(() => store.type(text), index * gap)),
  reload: (_world, { store }) => store.detail.reload(),
  start: (_world, { store }) => store.startList(),
  more: (_world, { store }) => store.screen.showMore(),
  refresh: (_world, { store }) => store.list.refresh(),
  clear(_world, { store, pick }) {
    store.list.clear(pick < 4);
    store.startList();
  },
  /** The answer to some other request has had the row in it. */
  prime(world, { store: { table }, pick }) {
    const id = idOf(pick);
    if (world.calls.every(({ write, outcome }) => write.id !== id || outcome))
      prime(world.api, 'row', [table, id], world.server.row(table, id));
  },
  load: (_world, { store }) => store.load(),
  copy: (_world, { store }) => store.copyRows(),
  announce: (world, { store, pick }) => announceChange(world, store, idOf(pick)),
  job(_world, { store }) {
    store.jobCalls = 0;
    store.job.start();
  },
  stop: (_world, { store }) => store.job.stop(),
  observe: (_world, { store: { screen } }) => (screen.isOpen ? screen.close() : screen.open()),
  invalidate: (world, step) => invalidate(targetOf(world, step)),
  invalidateRead: (_world, { store, pick }) => invalidate(store[['detail', 'list', 'folder', 'job', 'found', 'board'][pick % 6]]),
  /** A busy socket, which invalidates more often than a load takes. */
  storm(world, { store }) {
    const { detail } = store;
    const before = detail.value;
    let count = 0;
    const timer = setInterval(() => {
      invalidate(detail);
      world.tokensAllowed++;
      if (++count < 40) return;
      clearInterval(timer);
      const isLeftAlone = world.plan.steps.every(({ type }) => ['storm', 'more', 'load'].includes(type));
      // Behind an owner's spinner the resource has no observer, for as long as anything else keeps that owner busy.
      const isObserved = !store.plan.screen.spinner.endsWith('IsBusy');
      if (isLeftAlone && isObserved && store.plan.detail === 'direct' && detail.value === before && !world.plan.readsFail)
        world.fault(3, 'no value arrives');
    }, 7);
  },
  flush: (world, step) => flush(targetOf(world, step)),
  bystander: (world, { pick }) => world.startBystander(pick % 2),
  cancel(world, step) {
    noteSweep(world, targetOf(world, step));
    cancel(targetOf(world, step));
  },
  cancelCall(world, { pick }) {
    const unsettled = world.calls.filter(({ outcome }) => !outcome);
    const call = unsettled[pick % unsettled.length];
    if (call) cancel(Object.assign(call, { wasNamed: true }).promise);
  },
  cancelMember(world, { store, pick }) {
    const writer = store.writers[pick % store.writers.length];
    const isNamed = (call) => (pick < 4 ? call.writer === writer : call.writer.plan.waits.some((wait) => wait.for === 'put'));
    for (const call of world.calls) call.wasNamed ||= !call.outcome && isNamed(call);
    if (pick < 4) cancel(writer, 'write');
    else cancel(world.api, 'put');
  },
  signal(world, step) {
    const controller = new AbortController();
    withSignal(controller.signal, () => steps.write(world, step)).wasNamed = true;
    setTimeout(() => controller.abort(), 3);
  },
  reset(world, step) {
    noteReset(world, targetOf(world, step));
    reset(targetOf(world, step));
  },
  /** A logout, and the next login. */
  drain(world, { fate }) {
    const { root, server } = world;
    const [requests, since] = [server.requests, callsOf(root).at(-1)?.id];
    let isOver = false;
    noteReset(world, root);
    world.hasTimeout ||= fate !== 'accept';
    world.draining = (world.draining ?? 0) + 1;
    drain(root, fate === 'accept' ? {} : { timeout: 20 }).then(() => {
      isOver = true;
      if (!--world.draining && !world.isStepping) checkLoggedOut(world, requests, since);
      noteReset(world, root);
      if (!world.draining) logIn(world);
    });
    world.finalChecks.push(() => isOver || world.fault(1, 'drain has not resolved'));
  },
  dispose(world, step) {
    const target = targetOf(world, step);
    let isOver = false;
    noteSweep(world, target);
    world.hasTimeout ||= step.fate !== 'accept';
    for (const store of world.storesIn(target)) store.isDisposed = true;
    dispose(target, step.fate === 'accept' ? {} : { timeout: 20 }).then(() => (isOver = true));
    world.finalChecks.push(() => isOver || world.fault(1, 'dispose has not resolved'));
  },
  hide(world, { store }) {
    noteSweep(world, store);
    (store.page ??= mountPage(store)).show(!(store.isHidden = !store.isHidden));
  },
  unmount(world, { store }) {
    noteSweep(world, store);
    (store.page ?? mountPage(store)).unmount();
    Object.assign(store, { page: undefined, isHidden: false, wasUnmounted: true });
  },
  hideTab: () => showTab(document.visibilityState === 'hidden'),
};
