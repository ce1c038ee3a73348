// The alphabet of the generated apps: what an app is made of, and what can happen to it.
import fc from 'fast-check';

const oneOf = fc.constantFrom;
const rarely = oneOf(false, false, false, true);
const mostly = oneOf(true, true, true, false);
const record = (fields) => fc.record(fields, { noNullPrototype: true });

/** How a write shows on one of the screens. `guess` is an `apply` that is right, and `body` one whose body stores the answer. */
const aWay = oneOf('guess', 'confirm', 'body', 'confirmOnly', 'invalidate');
const aWait = record({
  for: oneOf('token', 'put', 'search', 'folder', 'detail', 'reload', 'refresh', 'more', 'job'),
  /** Counted from the write's own store. */
  store: oneOf(0, 0, 0, 1),
});

const aWrite = record({
  kind: oneOf('edit', 'edit', 'edit', 'create', 'remove'),
  mustFinish: mostly,
  tracking: oneOf('none', 'onError', 'swallow'),
  stack: fc.uniqueArray(
    oneOf(
      ...['coalesce', 'coalesce', 'limit', 'debounce', 'queueLatest', 'throttle', 'retry', 'timeout', 'rateLimit', 'jitter'],
      ...['dropWhileBusy', 'follow', 'latestOnly', 'custom'],
    ),
    { maxLength: 3 },
  ),
  body: oneOf('stoppable', 'returning', 'generator', 'plain', 'command'),
  waits: fc.array(aWait, { maxLength: 2 }),
  afterwards: oneOf('nothing', 'nothing', 'nothing', 'refresh', 'reload'),
  detail: aWay,
  list: aWay,
  array: oneOf('guess', 'confirm', 'body', 'invalidate'),
  field: oneOf('guess', 'confirm', 'body'),
});

const aStore = record({
  owner: fc.nat(2),
  detail: oneOf('direct', 'cached', 'token', 'dependent', 'search', 'batched'),
  every: rarely,
  keepPrevious: rarely,
  pages: oneOf('direct', 'token', 'nested', 'cached'),
  loader: oneOf('latestOnly', 'coalesce'),
  field: oneOf('property', 'map', 'signal'),
  writes: fc.array(aWrite, { minLength: 1, maxLength: 2 }),
});

const aStep = record({
  type: oneOf(
    ...['write', 'write', 'write', 'write', 'write', 'write', 'write', 'write', 'again', 'again', 'burst', 'writeInBody', 'form'],
    ...['doubleClick', 'leave', 'prime', 'clear'],
    ...['open', 'open', 'folder', 'search', 'reload', 'start', 'more', 'more', 'refresh', 'load', 'copy', 'push', 'job', 'stop'],
    ...['observe', 'observe', 'invalidate', 'invalidate', 'invalidateRead', 'storm', 'flush', 'bystander'],
    ...['cancel', 'cancel', 'cancelCall', 'cancelCall', 'cancelMember', 'signal', 'reset', 'drain', 'dispose', 'dispose'],
    ...['hide', 'unmount', 'hideTab'],
  ),
  store: fc.nat(2),
  pick: fc.nat(7),
  fate: oneOf('accept', 'accept', 'accept', 'accept', 'refuse', 'refuse', 'lose', 'hang'),
  /** In ms. With -1 the next step follows in the same turn. */
  pause: oneOf(-1, -1, 0, 1, 5, 15, 60),
});

export const aPlan = record({
  token: oneOf('cache', 'coalesce', 'mustFinish', 'mustFinish'),
  stores: fc.array(aStore, { minLength: 1, maxLength: 3 }),
  /** The server's times, used in turn: ms, or if negative, so many microtasks. */
  latencies: fc.array(oneOf(0, -1, -15, -30, 1, 4, 4, 12, 12, 45), { minLength: 1, maxLength: 7 }),
  /** Every so many reads fail. */
  readsFail: oneOf(0, 0, 0, 5, 11),
  /** For how many ms the app runs before the first step. */
  warmUp: oneOf(0, 400, 400),
  steps: fc.array(aStep, { maxLength: 16, size: 'max' }),
});
