// What can happen to a generated app. Each step also notes in the world what it excuses.
import { runInAction } from 'mobx';
import { cancel, dispose, flush, invalidate, isBusy, own, prime, reset, trackAsync, withSignal } from 'underway';
import { makeDialog, makeForm } from './flows';
import { mountPage, showTab } from './page';
import { announceChange } from './pushes';

const idOf = (pick) => 1 + (pick >> 1);

const writerOf = ({ store, pick }) => store.writers[pick % store.writers.length];

/** Makes a new write. `details` go into the record of its call. */
function callWrite(world, step, details = { isHandledByApp: step.isCaught }, writer = writerOf(step)) {
  const { pick, user } = step;
  const { store } = writer;
  let { fate } = step;
  const { kind, moves, stack } = writer.plan;
  const serial = world.nextSerial();
  const id = kind === 'create' ? -serial : idOf(pick);
  // Only a timeout ends a request that hangs.
  if (fate === 'hang' && !stack.includes('timeout')) fate = 'accept';
  const write = { kind, moves: moves && kind === 'edit', id, text: `text ${serial}`, serial, fate, user };
  return world.call(writer, { ...write, wasOpen: id === store.inputs.id }, details);
}

/** For a write that a body with `onError` awaits. */
const inBody = (owner) => ({ caller: { writer: { owner, hasOnError: true } }, isWaitKnown: true });

/** The store, or now and then the whole app. */
const targetOf = (world, { store, pick }) => (pick % 4 === 3 ? world.root : store);

export const steps = {
  write: (world, step) => callWrite(world, step),
  again(world, { user, isCaught }) {
    const last = world.calls.at(-1);
    if (last?.write.user !== user) return;
    last.write.wasOpen &&= last.write.id === last.writer.store.inputs.id;
    if (!last.outcome && (last.write.kind !== 'create' || last.writer.plan.stack[0] === 'coalesce'))
      world.call(last.writer, last.write, { isHandledByApp: isCaught });
  },
  /** The first click's caller gives up. */
  doubleClick(world, step) {
    const first = steps.write(world, step);
    steps.again(world, step);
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
      yield callWrite(world, step, inBody(step.store)).promise;
    };
    own(step.store, trackAsync(body, { onError, swallowErrors: true }))();
  },
  form(world, step) {
    let wasAdmitted = false;
    const save = (isSecond) => () => {
      const call = callWrite(world, step, inBody(step.store));
      // The first has kept the store from closing, so the second must get in too.
      if (isSecond && wasAdmitted && !world.hasTimeout && !world.logout.wasAwaited) call.wasDisposed = false;
      wasAdmitted = call.writer.plan.mustFinish && isBusy(call.writer);
      return call;
    };
    own(step.store, makeForm(world, save(false), save(true))).edit();
  },
  /** A wizard saves on its own store, and then on the next. `pick` says which of the two has the step's fate. */
  flow(world, step) {
    const { store, pick } = step;
    const { flow, session } = store;
    const caller = { writer: flow, wasDisposed: !!store.isDisposed, isHandledByApp: step.isCaught };
    const saves = [0, 1].map((index) => (isWaitKnown) => {
      const next = session.stores[(store.table + index) % session.stores.length];
      const fate = index === pick >> 2 ? step.fate : 'accept';
      return callWrite(world, { ...step, store: next, pick: (pick + 3 * index) % 8, fate }, { caller, isWaitKnown });
    });
    world.flows.push(caller);
    world.follow(flow, caller, () => flow[flow.plan.body](saves));
  },
  /** Opens a dialog that shares one of the store's commands, or closes that dialog. */
  dialog(_world, { store }) {
    const writer = store.writers.find(({ plan }) => plan.body === 'command');
    if (store.dialog) store.dialog = void dispose(store.dialog);
    else if (writer) store.dialog = own(store, makeDialog(writer.write));
  },
  visit: ({ session }, { pick }) => (pick % 2 ? session.visitInbox() : session.leaveInbox()),
  /** A write of the page that is open. */
  note(world, step) {
    const { inbox } = world.session;
    if (inbox) callWrite(world, step, undefined, inbox.writer);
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
  observe: (_world, { store: { screen, isDisposed } }) => (screen.isOpen || isDisposed ? screen.close() : screen.open()),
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
    world.noteSweep(targetOf(world, step));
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
    if (pick >= 4) cancel(world.api, 'put');
    else if (writer.plan.body === 'command' && pick < 2) writer.write.cancel();
    else cancel(writer, 'write');
  },
  signal(world, step) {
    const controller = new AbortController();
    withSignal(controller.signal, () => steps.write(world, step)).wasNamed = true;
    setTimeout(() => controller.abort(), 3);
  },
  reset(world, step) {
    world.noteReset(targetOf(world, step));
    reset(targetOf(world, step));
  },
  logOut: (world, { fate }) => world.logout.onClick(fate === 'accept' ? Infinity : 20),
  /** The user saves a row twice and logs out. Whoever is logged in a moment later saves the same row. */
  handOver(world, step) {
    for (let count = 0; count < 2; count++) steps.write(world, step);
    steps.logOut(world, step);
    setTimeout(() => {
      const { stores, user } = world.session;
      steps.write(world, { ...step, store: stores[step.store.table], user });
    }, 1);
  },
  /** From now on, the server answers this token with a 401. */
  expire: ({ server, session }, { pick }) => server.expire(session.token, pick < 3),
  dispose(world, step) {
    const target = targetOf(world, step);
    let isOver = false;
    world.noteDisposal(target);
    world.hasTimeout ||= step.fate !== 'accept';
    dispose(target, step.fate === 'accept' ? {} : { timeout: 20 }).then(() => (isOver = true));
    world.finalChecks.push(() => isOver || world.fault(1, 'dispose has not resolved'));
  },
  hide(world, { store }) {
    world.noteSweep(store);
    (store.page ??= mountPage(store)).show(!(store.isHidden = !store.isHidden));
  },
  unmount(world, { store }) {
    world.noteSweep(store);
    (store.page ?? mountPage(store)).unmount();
    Object.assign(store, { page: undefined, isHidden: false, wasUnmounted: true });
  },
  hideTab: () => showTab(document.visibilityState === 'hidden'),
};
