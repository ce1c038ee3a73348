// The alphabet of the generated apps: what an app is made of, and what can happen to it.
import fc from 'fast-check';

const oneOf = fc.constantFrom;
const rarely = oneOf(false, false, false, true);
const mostly = oneOf(true, true, true, false);
const record = (fields) => fc.record(fields, { noNullPrototype: true });

const aScope = oneOf('instance', 'instance', 'class');

/** How a write shows on one of the screens. `guess` is an `apply` that is right, and `body` one whose body stores the answer. */
const aWay = oneOf('guess', 'confirm', 'body', 'confirmOnly', 'invalidate');
const aWait = record({
  for: oneOf('token', 'put', 'search', 'folder', 'detail', 'reload', 'refresh', 'more', 'job'),
  /** Counted from the write's own store. */
  store: oneOf(0, 0, 0, 1),
});

const aWrite = record({
  kind: oneOf('edit', 'edit', 'edit', 'create', 'remove'),
  /** Whether an edit also moves its row to the end of the server's rows. */
  moves: rarely,
  mustFinish: mostly,
  tracking: oneOf('none', 'none', 'onError', 'swallow', 'swallowOnly'),
  /** Of its policies. Each session and each visit of the inbox has an instance. */
  scope: aScope,
  stack: fc.uniqueArray(
    oneOf(
      ...['coalesce', 'coalesce', 'limit', 'debounce', 'queueLatest', 'throttle', 'retry', 'timeout', 'rateLimit', 'jitter'],
      ...['dropWhileBusy', 'follow', 'latestOnly', 'custom'],
    ),
    { maxLength: 3 },
  ),
  body: oneOf('stoppable', 'returning', 'generator', 'plain', 'command'),
  /** Whether a command is executed through `with`. */
  isBound: fc.boolean(),
  waits: fc.array(aWait, { maxLength: 2 }),
  afterwards: oneOf('nothing', 'nothing', 'nothing', 'refresh', 'reload'),
  detail: aWay,
  list: aWay,
  board: oneOf('guess', 'confirm', 'confirmOnly', 'invalidate'),
  array: oneOf('guess', 'confirm', 'body', 'invalidate'),
  field: oneOf('guess', 'confirm', 'body'),
});

const aScreen = record({
  /** While what a spinner shows in the place of the content. */
  spinner: oneOf('never', 'never', 'never', 'storeIsBusy', 'rootIsBusy', 'modelIsLoading', 'modelIsInFlight'),
  errorHidesContent: fc.boolean(),
  /** Whether the content is a component of its own, which is mounted only while no spinner or error hides it. */
  hasChild: fc.boolean(),
  /** Whether a component renders a microtask after a change, as in React, or at once. */
  rendersLater: fc.boolean(),
  paging: oneOf('button', 'button', 'scroll', 'loop'),
});

const aFinder = record({
  above: oneOf('nothing', 'cache', 'cache', 'coalesce', 'coalesce'),
  beneath: oneOf('debounce', 'throttle', 'queueLatest'),
  /** Whether the resource's loader calls it after a plain `await`, so that a new input does not cancel the call. */
  awaitsFirst: fc.boolean(),
});

/** A body that awaits two writes in turn. */
const aFlow = record({
  body: oneOf('stoppable', 'guarded', 'plain'),
  mustFinish: fc.boolean(),
  hasOnError: rarely,
  onFailure: oneOf('passUp', 'catch', 'retry'),
});

const aStore = record({
  owner: fc.nat(2),
  detail: oneOf('direct', 'cached', 'copied', 'token', 'dependent', 'search', 'batched'),
  every: rarely,
  keepPrevious: rarely,
  staleAfter: oneOf(Infinity, Infinity, Infinity, 0, 30),
  find: aFinder,
  pollsList: rarely,
  board: oneOf('direct', 'cached'),
  pages: oneOf('direct', 'token', 'nested', 'cached'),
  loader: oneOf('latestOnly', 'coalesce'),
  field: oneOf('property', 'map', 'signal'),
  screen: aScreen,
  hasHandler: rarely,
  flow: aFlow,
  writes: fc.array(aWrite, { minLength: 1, maxLength: 2 }),
});

/** In ms. With -1 the next step follows in the same turn. */
const aPause = oneOf(-1, -1, 0, 1, 5, 15, 60);

/** Another user's change to the step's store. It comes `after` so many ms, so often amid the requests that the step has started. */
const aPush = record({
  kind: oneOf('edit', 'edit', 'create', 'remove'),
  id: oneOf(1, 2, 3, 4),
  after: oneOf(0, 1, 3, 6, 15),
});

const aStep = record({
  type: oneOf(
    ...['write', 'write', 'write', 'write', 'write', 'write', 'write', 'write', 'again', 'again', 'burst', 'writeInBody', 'form'],
    ...['doubleClick', 'leave', 'prime', 'clear', 'flow', 'flow', 'flow', 'dialog', 'dialog', 'visit', 'note', 'note'],
    ...[
      'open',
      'open',
      'folder',
      'search',
      'reload',
      'start',
      'more',
      'more',
      'refresh',
      'load',
      'copy',
      'announce',
      'job',
      'stop',
    ],
    ...['observe', 'observe', 'invalidate', 'invalidate', 'invalidateRead', 'storm', 'flush', 'bystander'],
    ...['cancel', 'cancel', 'cancelCall', 'cancelCall', 'cancelMember', 'signal', 'reset', 'dispose', 'dispose'],
    ...['hide', 'unmount', 'hideTab', 'logOut', 'handOver', 'expire', 'expire', 'expire'],
  ),
  store: fc.nat(2),
  pick: fc.nat(7),
  fate: oneOf('accept', 'accept', 'accept', 'accept', 'refuse', 'refuse', 'lose', 'hang'),
  /** Whether the code that makes a write catches its failure, or ignores the promise. */
  isCaught: rarely,
  push: fc.option(aPush, { freq: 2 }),
  pause: aPause,
});

const someTyping = record({
  type: fc.constant('type'),
  store: fc.nat(2),
  /** What the search box holds after each keystroke. */
  texts: fc.array(oneOf('a', 'b', 'c'), { minLength: 1, maxLength: 5 }),
  /** The ms between two keystrokes. */
  gap: oneOf(1, 4, 12),
  pause: aPause,
});

const aLogout = record({
  by: oneOf('drain', 'drain', 'dispose'),
  /** Where a 401 starts the logout: in the client or its token refresh, in an `onError`, or in a handler of `handleErrors`. */
  startsIn: oneOf('client', 'client', 'client', 'hook', 'handler'),
  /** Whether the client awaits the logout before it throws. */
  isAwaited: fc.boolean(),
  timeout: oneOf(Infinity, Infinity, 500, 20),
  method: oneOf('plain', 'tracked', 'mustFinish'),
  /** Whether the screens stay during a drain. */
  keepsScreens: fc.boolean(),
  /** Whether the next session starts only when the last one is disposed. */
  nextUserWaits: fc.boolean(),
});

export const aPlan = record({
  client: record({ isStoppable: fc.boolean(), refreshes: fc.boolean() }),
  logout: aLogout,
  handlers: record({ root: fc.boolean(), global: rarely }),
  inbox: record({
    ownedBy: oneOf('own', 'ViewModelOwner'),
    sharing: oneOf('cache', 'coalesce'),
    isHome: fc.boolean(),
    loadsLate: rarely,
  }),
  /** Of the API's caches of rows. */
  scope: aScope,
  staleAfter: oneOf(Infinity, Infinity, 10),
  token: oneOf('cache', 'coalesce', 'mustFinish', 'mustFinish'),
  stores: fc.array(aStore, { minLength: 1, maxLength: 3 }),
  /** The server's times, used in turn: ms, or if negative, so many microtasks. */
  latencies: fc.array(oneOf(0, -1, -15, -30, 1, 4, 4, 12, 12, 45), { minLength: 1, maxLength: 7 }),
  /** Every so many reads fail. */
  readsFail: oneOf(0, 0, 0, 5, 11),
  /** For how many ms the app runs before the first step. */
  warmUp: oneOf(0, 400, 400),
  steps: fc.array(fc.oneof({ arbitrary: aStep, weight: 15 }, { arbitrary: someTyping, weight: 1 }), {
    maxLength: 16,
    size: 'max',
  }),
});
