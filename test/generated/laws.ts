// What must be true of a generated app once all is quiet.
import { isCancelled, TimeoutError } from 'underway';
import { ServerError } from './server';

const has = ({ plan }, ...names) => names.some((name) => plan.stack.includes(name));
const SKIPPING = ['debounce', 'queueLatest', 'throttle', 'follow'];
const isAbout = (call) => (other) => other.writer === call.writer && other.write.id === call.write.id;

/** Whether something that the app did explains why a wait of a write has ended badly. */
function isExplained(world, { cause, message }) {
  const why = isCancelled(cause) ? cause.message : message;
  if (/its input changed|stop\(\) was called|search was cancelled: a newer call/.test(why)) return true;
  if (/disposed|drain/.test(why) && (world.hasWaitedForDisposed || world.hasTimeout)) return true;
  return cause instanceof Error && !isCancelled(cause) && isExplained(world, cause);
}

function checkCancelled(world, call) {
  const { writer, outcome } = call;
  // Calls that share a run get its outcome, also if the app has cancelled what that run waited for.
  if (call.wasNamed || world.calls.some((other) => other.wasNamed && isAbout(call)(other) && writer.plan.waits.length)) return;
  if (
    outcome.reason === 'superseded'
      ? has(writer, 'latestOnly')
      : outcome.reason === 'dropped' && has(writer, 'dropWhileBusy', 'follow')
  )
    return;
  if (!call.wasDisposed && !world.hasTimeout) return world.fault(1, `a write that must finish was ${outcome.reason}`);
  const told = [...world.heard, ...world.reports];
  if (!told.some((error) => /must finish/.test(error.message))) world.fault(1, 'nobody has heard of a write to a closed store');
}

export function checkWrites(world) {
  const { server, fault } = world;
  for (const call of world.calls) {
    const { writer, write, outcome } = call;
    const { status, error } = outcome ?? {};
    if (!outcome) fault(1, 'a write has not settled');
    if (status === 'cancelled' && writer.plan.mustFinish) checkCancelled(world, call);
    if (status === 'error') {
      if (writer.plan.tracking !== 'none' && !world.heard.has(error)) fault(1, 'onError has not heard of a failure');
      if (error instanceof ServerError || error instanceof TimeoutError || isExplained(world, error)) continue;
      if (writer.plan.mustFinish)
        fault(server.accepted.has(write.serial) ? 2 : 1, `a write has failed: ${error.message.slice(0, 90)}`);
      else if (!isCancelled(error.cause)) fault(2, `a write has failed: ${error.message}`);
    }
    if (status === 'success') {
      const senders = has(writer, ...SKIPPING) ? world.calls.filter(isAbout(call)) : [call];
      if (!senders.some((sender) => server.accepted.has(sender.write.serial)))
        fault(2, 'a write has succeeded, but the server has not got it');
    }
  }
}

/** Where a write has reached the server without telling the app, or the app has cancelled a load, the app has to load again. */
export function loadWhatIsUnknown(world, store, invalidate) {
  if (store.hasMissedRow) store.loadAgain();
  if (store.wasCancelled) {
    invalidate(store);
    store.loadAgain();
  }
  for (const { writer, write, outcome } of world.calls) {
    if (writer.store !== store || outcome?.status === 'success' || !world.server.accepted.has(write.serial)) continue;
    for (const { name, way, reload } of writer.screens)
      if (name === 'array' || way === 'invalidate' || way === 'confirmOnly') reload?.();
  }
}

const textOf = (rows) =>
  rows
    .map((row) => (row ? `${row.id} ${row.text}` : 'none'))
    .sort()
    .join();

function checkField(world, store, id) {
  const calls = world.calls.filter(({ writer, write }) => writer.store === store && write.kind === 'edit' && write.id === id);
  const isSent = ({ write }) => world.server.accepted.has(write.serial);
  const newest = calls.findLast(({ outcome }) => outcome?.status === 'success');
  // A call that another has answered says nothing of what the server has.
  if (calls.some((call) => call.outcome?.status === 'success' && !isSent(call) && !(isSent(newest) && call !== newest))) return;
  const texts = calls
    .filter((call) => isSent(call) && call.write.serial >= (newest?.write.serial ?? 0))
    .map(({ write }) => write.text.toUpperCase());
  if (![...texts, ...(newest ? [] : [''])].includes(store.field.get(id)))
    world.fault(2, 'a field does not show the write that has succeeded');
}

export function checkScreens(world, store) {
  const { server, fault } = world;
  const { table, list, inputs } = store;
  for (const [read, id] of [
    [store.detail, inputs.id],
    [store.other, inputs.otherId],
  ]) {
    if (!read.error && (read.value === undefined || textOf([read.value]) !== textOf([server.row(table, id)])))
      fault(3, `a resource shows ${JSON.stringify(read.value)}, and the server has ${JSON.stringify(server.row(table, id))}`);
  }
  const expected = textOf(server.all(table));
  if (!list.state.errored && textOf(list.results.entities) !== expected)
    fault(3, `a list shows ${textOf(list.results.entities)}, and the server has ${expected}`);
  if (!store.hasLoadFailed && textOf(store.rows) !== expected)
    fault(3, `an array holds ${textOf(store.rows)}, and the server has ${expected}`);
  for (const id of [1, 2, 3, 4]) checkField(world, store, id);
}

export function checkTokens({ plan, tokensFetched, tokensAllowed, fault }) {
  const loadsAgain = (store) =>
    store.every || store.writes.some(({ afterwards, waits }) => afterwards !== 'nothing' || waits.length);
  if (plan.token !== 'coalesce' && !plan.stores.some(loadsAgain) && tokensFetched > tokensAllowed)
    fault(4, 'the cached token is fetched too often');
}
