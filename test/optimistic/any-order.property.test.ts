import { expect } from 'chai';
import fc from 'fast-check';
import { observable, runInAction } from 'mobx';
import { cancel, debounce, isBusy, latestOnly, limit, optimistic, queueLatest, subscribe } from 'underway';
import { deferred, follow, tick, useClock } from '../support/helpers';
import { settings } from '../properties/settings';

const beneath = {
  nothing: (fn) => fn,
  limit: (fn) => limit(fn, 1),
  queueLatest,
  debounce: (fn) => debounce(fn, 5),
  latestOnly,
  following: (fn) => latestOnly(fn, { follow: true }),
};
const aStep = fc.record({
  type: fc.constantFrom('call', 'call', 'call', 'succeed', 'succeed', 'fail', 'fail', 'cancel', 'write', 'time'),
  names: fc.subarray(['a', 'b'], { minLength: 1 }),
  value: fc.nat(3),
  pick: fc.nat(9),
});

/** The model is a log of all writes. A property shows the newest that has not failed; another's write never fails. */
async function play(policies, isObservable, steps) {
  const row = isObservable ? observable({ a: 0, b: 0 }) : { a: 0, b: 0 };
  const [writes, bodies, calls] = [[{ patch: { ...row } }], [], []];
  const members = policies.map((name) => {
    const body = () => bodies[bodies.push(deferred()) - 1].promise;
    const send = optimistic(beneath[name](body), { apply: (change, { patch }) => change(row, patch) });
    subscribe(
      send,
      ({ type, args: [write], late }) => (type === 'error' || type === 'cancel') && !late && (write.hasFailed = true),
    );
    return send;
  });
  const expected = (name) => writes.findLast(({ patch, hasFailed }) => !hasFailed && name in patch).patch[name];
  const check = () => expect({ ...row }).to.eql({ a: expected('a'), b: expected('b') });

  for (const [index, { type, names, value, pick }] of steps.entries()) {
    // A write of the value that shows already leaves no trace on a plain object, so there each is new.
    const write = {
      patch: Object.fromEntries(names.map((name) => [name, type === 'write' && !isObservable ? `write ${index}` : value])),
    };
    if (type === 'call' || type === 'write') writes.push(write);
    if (type === 'call') follow(calls[calls.push(members[pick % members.length](write)) - 1]);
    if (type === 'write') runInAction(() => Object.assign(row, write.patch));
    if (type === 'succeed') bodies.splice(pick % bodies.length, 1)[0]?.resolve();
    if (type === 'fail') bodies.splice(pick % bodies.length, 1)[0]?.reject(new Error('planned'));
    if (type === 'cancel' && calls.length) cancel(calls[pick % calls.length]);
    check();
    await tick(type === 'time' ? pick : 0);
    check();
  }
  while (members.some((send) => isBusy(send))) {
    for (const body of bodies.splice(0)) body.reject(new Error('planned'));
    await tick(5);
    check();
  }
}

const collections = {
  array: (items) => items,
  Set: (items) => new Set(items),
  Map: (items) => new Map(items.map((key) => [key, 0])),
};
const aMove = fc.record({
  type: fc.constantFrom('add', 'remove', 'remove', 'succeed', 'fail', 'fail'),
  item: fc.constantFrom(...'abcdxy'),
  pick: fc.nat(9),
});

/** An item is present by the newest call that has not failed. Those of the first items that no such call has added keep their order. */
async function edit(kind, isObservable, moves) {
  const items = (isObservable ? observable : Object)(collections[kind]([...'abcd']));
  const [log, open] = [[], []];
  const send = optimistic(({ promise }) => promise, {
    apply: (change, { type, item }) =>
      type === 'add' && kind === 'Map' ? change.set(items, item, 0) : change[type](items, item),
  });
  for (const { type, item, pick } of moves) {
    if (type === 'add' || type === 'remove') follow(send((open[open.length] = log[log.length] = { type, item, ...deferred() })));
    else {
      const [call] = open.splice(pick % open.length, 1);
      if (call) Object.assign(call, { hasFailed: type === 'fail' })[type === 'fail' ? 'reject' : 'resolve'](new Error('planned'));
    }
    await tick();
    const standing = log.filter(({ hasFailed }) => !hasFailed);
    const shown = [...(kind === 'Map' ? items.keys() : items)];
    const isPresent = (each) => (standing.findLast(({ item }) => item === each)?.type ?? (each < 'x' && 'add')) === 'add';
    expect(shown).to.have.members([...'abcdxy'].filter(isPresent));
    const untouched = shown.filter((each) => !standing.some(({ item }) => item === each));
    expect(untouched).to.eql(untouched.toSorted());
  }
  for (const call of open) call.resolve();
  await tick();
}

describe('@optimistic against a model @once', function () {
  this.timeout(0);
  useClock();

  it('shows the newest write that has not failed, in any order of success, failure and cancellation', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.constantFrom(...Object.keys(beneath)), { minLength: 1, maxLength: 2 }),
        fc.boolean(),
        fc.array(aStep, { maxLength: 30, size: 'max' }),
        play,
      ),
      settings(600),
    ));

  it('keeps the items of a collection that no unrefused call has removed, in their order', () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...Object.keys(collections)),
        fc.boolean(),
        fc.array(aMove, { maxLength: 25, size: 'max' }),
        edit,
      ),
      settings(400),
    ));
});
