import { expect } from 'chai';
import fc from 'fast-check';
import { observable, runInAction } from 'mobx';
import { optimistic } from 'underway';
import { settings } from '../properties/settings';
import { deferred, follow, takeStrays, tick, useClock } from '../support/helpers';

const aStep = fc.record({
  type: fc.constantFrom('set', 'set', 'set', 'remove', 'succeed', 'fail', 'fail', 'fail', 'appSets', 'appDeletes', 'appCopies'),
  key: fc.constantFrom(...'abcxy'),
  pick: fc.nat(9),
});

/** Returns what the collection holds after each step. */
async function play(kind, isMobx, steps, isFullyTracked) {
  const make = (entries) => (kind === 'Map' ? new Map(entries) : new Set(entries.map(([key]) => key)));
  const store = (isMobx ? observable : Object)({ items: make([...'abcde'].map((key) => [key, 0])) });
  const send = optimistic((_store, { promise }) => promise, {
    apply(change, { items }, { type, key, value }) {
      if (type === 'remove') change.remove(items, key);
      else if (kind === 'Map') change.set(items, key, value);
      else change.add(items, key);
    },
  });
  const [open, seen, pin] = [[], [], deferred()];
  // A pending removal, even of nothing, has the order of the whole collection tracked throughout.
  if (isFullyTracked) send(store, { type: 'remove', key: 'nothing', ...pin });
  for (const [index, { type, key, pick }] of steps.entries()) {
    const { items } = store;
    if (type === 'set' || type === 'remove')
      follow(send(store, (open[open.length] = { type, key, value: index, ...deferred() })));
    if (type === 'succeed') open.splice(pick % open.length, 1)[0]?.resolve();
    if (type === 'fail') open.splice(pick % open.length, 1)[0]?.reject(new Error('planned'));
    runInAction(() => {
      if (type === 'appSets') (items.set ?? items.add).call(items, key, -index);
      if (type === 'appDeletes') items.delete(key);
      if (type === 'appCopies') store.items = make([...items.entries()]);
    });
    // An edit is noticed at the next change, so make one after each, lest two edits cancel out in only one of the plays.
    if (type.startsWith('app')) follow(optimistic(() => {}, { apply: (change) => touch(change) })(store));
    await tick();
    seen.push([...store.items.entries()].join(' '));
  }
  function touch(change) {
    if (kind === 'Map') change.set(store.items, 'e', 0);
    else change.add(store.items, 'e');
  }
  for (const call of [...open, pin]) call.resolve();
  await tick();
  await takeStrays();
  return seen;
}

describe('changes of a Set or Map, among edits by the app @once', function () {
  this.timeout(0);
  useClock();

  for (const type of ['set', 'remove']) {
    it(`roll a ${type} back to its place, although the app has given the key before it a new value`, async () => {
      const steps = [
        { type, key: 'c' },
        { type: 'appSets', key: 'b' },
        { type: 'fail', pick: 0 },
      ];
      expect((await play('Map', true, steps, true)).pop()).to.equal('a,0 b,-1 c,0 d,0 e,0');
    });
  }

  it('give the same entries in the same order, whether or not another change is pending all along', () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom('Set', 'Map'),
        fc.boolean(),
        fc.array(aStep, { maxLength: 20, size: 'max' }),
        async (kind, isMobx, steps) => {
          expect(await play(kind, isMobx, steps, false)).to.eql(await play(kind, isMobx, steps, true));
        },
      ),
      settings(400),
    ));
});
