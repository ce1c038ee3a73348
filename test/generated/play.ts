import { expect } from 'chai';
import { dispose, invalidate, isBusy, whenIdle } from 'underway';
import { next, takeStrays, tick, timers } from '../support/helpers';
import { checkHearings } from './hearings';
import {
  checkFinds,
  checkFirstLoads,
  checkFlows,
  checkRecovered,
  checkScreen,
  checkTokens,
  checkWrites,
  loadWhatIsUnknown,
} from './laws';
import { mountPage, showTab } from './page';
import { pushRow } from './pushes';
import { steps } from './steps';
import { World } from './world';

/** The steps that may each cost one more fetch of a cached token. */
const RELOADING = ['reload', 'refresh', 'announce', 'invalidate', 'invalidateRead', 'hide'];

async function untilQuiet(world) {
  await tick();
  for (let count = 0; timers(); count++) {
    if (count > 5000) return world.fault(4, 'it never comes to rest');
    await next();
  }
}

/** Scrolls each list to its end, and then compares each screen with the server. */
async function checkScreens(world, stores) {
  for (const { screen } of stores) screen.showAll();
  await untilQuiet(world);
  for (const store of stores) checkScreen(world, store);
}

/** Invalidates each model whose error shows, as a reconnect would. Returns whether there was one. */
async function recoverFromErrors(world, stores) {
  let hasInvalidated = false;
  for (const store of stores) {
    for (const name of Object.keys(store.screen.shown)) {
      const { error } = store.screen.shown[name];
      if (!error) continue;
      hasInvalidated = true;
      invalidate(store[name]);
      await untilQuiet(world);
      checkRecovered(world, store, name, error);
    }
  }
  return hasInvalidated;
}

async function windDown(world) {
  const stores = () => world.stores.filter(({ isDisposed }) => !isDisposed);
  showTab(true);
  for (const store of world.stores) {
    store.page?.show(true);
    if (store.wasUnmounted) store.page ??= mountPage(store);
  }
  world.isWindingDown = true;
  world.server.recover();
  await untilQuiet(world);
  checkTokens(world);
  for (const store of stores()) {
    store.screen.open();
    loadWhatIsUnknown(world, store, invalidate);
  }
  await untilQuiet(world);
  await checkScreens(world, stores());
  if (await recoverFromErrors(world, stores())) await checkScreens(world, stores());
  let isIdle = false;
  whenIdle(world.app).then(() => (isIdle = true));
  await tick();
  if (!isIdle || isBusy(world.app)) world.fault(1, 'a call or a body has not ended');
  checkWrites(world);
  checkFlows(world);
  for (const store of world.stores) checkFinds(world, store);
  for (const check of world.finalChecks) check();
}

/** Builds the app of a plan, takes its steps, and checks laws 1 to 4. It needs `useClock` and `useBrowser`. */
export async function play(plan) {
  const { error, warn } = console;
  const world = new World(plan);
  console.error = (report) => world.hearings.note(report, 'reported');
  console.warn = (text) => world.fault(3, `warned: ${text}`);
  try {
    if (plan.warmUp) await tick(plan.warmUp);
    checkFirstLoads(world);
    for (const step of plan.steps) {
      world.isStepping = step.pause < 0 || undefined;
      if (RELOADING.includes(step.type)) world.tokensAllowed += step.type === 'announce' ? 3 : 1;
      const { stores, user } = world.session;
      const store = stores[step.store % stores.length];
      steps[step.type](world, { ...step, store, user });
      if (step.push) setTimeout(() => pushRow(world, world.session.stores[store.table], step.push), step.push.after);
      if (step.pause >= 0) await tick(step.pause);
    }
    world.isStepping = false;
    await windDown(world);
  } finally {
    for (const store of world.stores) {
      store.screen.close();
      store.page?.unmount();
    }
    world.session.leaveInbox();
    dispose(world.app, { timeout: 0 });
    await untilQuiet(world);
    world.hearings.close();
    Object.assign(console, { error, warn });
  }
  for (const stray of await takeStrays()) world.hearings.note(stray, 'unhandled');
  checkHearings(world);
  expect([...world.faults].join('\n')).to.equal('');
}
