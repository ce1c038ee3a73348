// What must be true of a generated app once all is quiet.
import { isCancelled, TimeoutError } from 'underway';
import { ServerError } from './server';

const has = ({ plan }, ...names) => names.some((name) => plan.stack.includes(name));
const SKIPPING = ['debounce', 'queueLatest', 'throttle', 'follow'];
/** Each session has its own stores, so two users' writers never count as sharing. */
const sharePolicies = (a, b) => a === b || (a.plan === b.plan && a.plan.scope === 'class' && a.store === b.store);
const isAbout = (call) => (other) => sharePolicies(other.writer, call.writer) && other.write.id === call.write.id;

/** Whether something that the app did explains why a wait of a write has ended badly. */
function isExplained(world, { cause, message }) {
  const why = isCancelled(cause) ? cause.message : message;
  if (/its input changed|stop\(\) was called|search was cancelled: a newer call/.test(why)) return true;
  if (/Form.edit is from before drain/.test(why)) return true;
  if (/held up by a call that waited|was not tried again|is from before drain/.test(why)) return world.logout.wasAwaited;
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
  if (!world.hearings.errors.some((error) => /must finish/.test(error.message)))
    world.fault(1, 'nobody has heard of a write to a closed store');
}

/** The calls whose request may stand for this one's. Only `follow` answers with an older write. */
function sendersOf({ calls }, call) {
  if (!has(call.writer, ...SKIPPING)) return [call];
  const first = has(call.writer, 'follow') ? 0 : calls.findIndex(({ write }) => write.serial === call.write.serial);
  return calls.slice(first).filter(isAbout(call));
}

export function checkWrites(world) {
  const { server, fault } = world;
  for (const call of world.calls) {
    const { writer, write, outcome } = call;
    const { status, error } = outcome ?? {};
    if (!outcome) fault(1, 'a write has not settled');
    if (status === 'cancelled' && writer.plan.mustFinish) checkCancelled(world, call);
    if (status === 'error') {
      if (error instanceof ServerError || error instanceof TimeoutError || isExplained(world, error)) continue;
      if (writer.plan.mustFinish)
        fault(server.accepted.has(write.serial) ? 2 : 1, `a write has failed: ${error.message.slice(0, 90)}`);
      else if (!isCancelled(error.cause)) fault(2, `a write has failed: ${error.message}`);
    }
    if (status === 'success') {
      if (!sendersOf(world, call).some((sender) => server.accepted.has(sender.write.serial)))
        fault(2, 'a write has succeeded, but the server has not got it');
    }
  }
}

/** A flow that must finish ends quietly only if one of its writes has, or if its store was closed. */
export function checkFlows({ flows, calls, fault }) {
  for (const flow of flows) {
    const { writer, outcome, wasDisposed } = flow;
    const inner = calls.filter(({ caller }) => caller === flow);
    if (!outcome) fault(1, 'a flow has not settled');
    if (outcome?.status === 'cancelled' && writer.mustFinish && !wasDisposed && inner.at(-1)?.outcome?.status !== 'cancelled')
      fault(1, 'a flow that must finish was cancelled');
    const isPassedUp = (call) => call.outcome?.status === 'error' && !call.writer.swallowsErrors;
    if (outcome?.status === 'success' && writer.plan.onFailure === 'passUp' && inner.some(isPassedUp))
      fault(2, 'a flow has succeeded after a failed step');
  }
}

/** Nothing that the server has given one user shows to another. `shown` is a value, an error, or a list of those. */
export function checkWhose({ user, world }, name, shown) {
  if ([shown].flat().some((each) => each?.user && each.user !== user))
    world.fault(3, `the pane "${name}" shows what another user has loaded or written`);
}

/** Where a write has reached the server without telling the app, or the app has cancelled a load, the app has to load again. */
export function loadWhatIsUnknown(world, store, invalidate) {
  if (store.hasMissedRow) store.loadAgain();
  if (store.hasHiddenMove) invalidate(store.list);
  const isOfOldSession = ({ writer }) => writer.store.table === store.table && writer.store !== store;
  if (store.wasCancelled || world.calls.some(isOfOldSession)) {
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

/** For each pane, its content as text, and the text of what the server has. */
function panesOf({ server }, { table, inputs }) {
  const rowPane = (id) => ({ toText: (row) => textOf([row]), expected: textOf([server.row(table, id)]) });
  return {
    detail: rowPane(inputs.id),
    other: rowPane(inputs.otherId),
    found: { toText: ({ text }) => text, expected: inputs.text },
    board: { toText: textOf, expected: textOf(server.all(table)) },
    list: { toText: textOf, expected: textOf(server.all(table)) },
  };
}

export function checkScreen(world, store) {
  const { server, fault } = world;
  for (const [name, { toText, expected }] of Object.entries(panesOf(world, store))) {
    const { isSpinner, error, content } = store.screen.shown[name];
    const text = content === undefined ? 'nothing' : toText(content);
    if (isSpinner) fault(3, `the pane "${name}" shows a spinner for ever`);
    else if (!error && text !== expected) fault(3, `the pane "${name}" shows ${text}, and the server has ${expected}`);
  }
  const expected = textOf(server.all(store.table));
  if (!store.hasLoadFailed && textOf(store.rows) !== expected)
    fault(3, `an array holds ${textOf(store.rows)}, and the server has ${expected}`);
  for (const id of [1, 2, 3, 4]) checkField(world, store, id);
}

/** The server is well again and the pane's model has been invalidated, so the pane must no longer show `oldError`. */
export function checkRecovered({ fault }, store, name, oldError) {
  const { error } = store.screen.shown[name];
  if (error === oldError || error instanceof ServerError) fault(3, `the pane "${name}" keeps its error after an invalidation`);
}

/** A policy that skips a call gives it a newer call's result, and never an older call's. */
export function checkFinds({ fault }, { finds }) {
  finds.forEach(({ text, outcome }, index) => {
    if (!outcome) fault(1, 'a search has not settled');
    else if (outcome.status === 'success' && !finds.slice(index).some((find) => find.text === outcome.value.text))
      fault(2, `a search for "${text}" has got the result of an older one for "${outcome.value.text}"`);
  });
}

/** Before the first step, a spinner may cost a resource one aborted load, and no more. */
export function checkFirstLoads({ stores, fault }) {
  for (const { plan, detailLoads } of stores) {
    if (!plan.every && plan.staleAfter === Infinity && detailLoads > 2)
      fault(4, 'a resource loads more than twice for one input');
  }
}

export function checkTokens({ plan, tokensFetched, tokensAllowed, fault }) {
  const loadsAgain = (store) =>
    store.every ||
    store.pollsList ||
    store.staleAfter < Infinity ||
    store.writes.some(({ afterwards, waits }) => afterwards !== 'nothing' || waits.length);
  if (plan.token !== 'coalesce' && !plan.stores.some(loadsAgain) && tokensFetched > tokensAllowed)
    fault(4, 'the cached token is fetched too often');
}
