import { expect } from 'chai';
import { dispose, invalidate, isBusy, whenIdle } from 'underway';
import { next, takeStrays, tick, timers } from '../support/helpers';
import { checkScreens, checkTokens, checkWrites, loadWhatIsUnknown } from './laws';
import { mountPage, showTab } from './page';
import { steps } from './steps';
import { World } from './world';

/** The steps that may each cost one more fetch of a cached token. */
const RELOADING = ['reload', 'refresh', 'push', 'invalidate', 'invalidateRead', 'hide'];

async function untilQuiet(world) {
  await tick();
  for (let count = 0; timers(); count++) {
    if (count > 5000) return world.fault(4, 'it never comes to rest');
    await next();
  }
}

async function windDown(world) {
  const stores = () => world.stores.filter(({ isDisposed }) => !isDisposed);
  showTab(true);
  for (const store of world.stores) {
    store.page?.show(true);
    if (store.wasUnmounted) store.page ??= mountPage(store);
  }
  world.isWindingDown = true;
  world.server.readsFail = 0;
  await untilQuiet(world);
  checkTokens(world);
  for (const store of stores()) {
    store.observe();
    loadWhatIsUnknown(world, store, invalidate);
  }
  await untilQuiet(world);
  for (const { list } of stores()) {
    for (let count = 0; count < 99 && list.state.hasMorePages && !list.state.errored; count++)
      await Promise.all([list.getNextPage(), untilQuiet(world)]);
  }
  let isIdle = false;
  whenIdle(world.root).then(() => (isIdle = true));
  await tick();
  if (!isIdle || isBusy(world.root)) world.fault(1, 'a call or a body has not ended');
  checkWrites(world);
  for (const store of stores()) checkScreens(world, store);
  for (const check of world.finalChecks) check();
}

/** Builds the app of a plan, takes its steps, and checks laws 1 to 4. It needs `useClock` and `useBrowser`. */
export async function play(plan) {
  const { error, warn } = console;
  const world = new World(plan);
  console.error = (report) =>
    /must finish/.test(report?.message) ? world.reports.push(report) : world.fault(2, `reported: ${report}`);
  console.warn = (text) => world.fault(3, `warned: ${text}`);
  try {
    if (plan.warmUp) await tick(plan.warmUp);
    for (const step of plan.steps) {
      world.isStepping = step.pause < 0 || undefined;
      if (RELOADING.includes(step.type)) world.tokensAllowed += step.type === 'push' ? 3 : 1;
      steps[step.type](world, { ...step, store: world.stores[step.store % world.stores.length] });
      if (step.pause >= 0) await tick(step.pause);
    }
    world.isStepping = false;
    await windDown(world);
  } finally {
    for (const store of world.stores) {
      store.leave();
      store.page?.unmount();
    }
    dispose(world.root, { timeout: 0 });
    await untilQuiet(world);
    Object.assign(console, { error, warn });
  }
  for (const stray of await takeStrays()) {
    // A token that must finish has no `onError`, so once its callers have left, this is how its failure is heard.
    if (!(plan.token === 'mustFinish' && /^no token|^Api.token: not finished/.test(stray.message)))
      world.fault(1, `unhandled: ${stray}`);
  }
  expect([...world.faults].join('\n')).to.equal('');
}
