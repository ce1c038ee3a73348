import { expect } from 'chai';
import { observable, runInAction } from 'mobx';
import { cancel, optimistic, poll, trackAsync } from 'underway';
import { deferred, rejectionOf, useClock } from '../support/helpers';

describe("@optimistic's changes", () => {
  useClock();

  /** Makes a call, which the returned object ends. */
  function write(apply, confirm?) {
    const end = deferred();
    const call = trackAsync(
      optimistic(() => end.promise, { apply, confirm }),
      { swallowErrors: true },
    )();
    return {
      succeed: (value?) => (end.resolve(value), call),
      fail: () => (end.reject(new Error()), call),
      cancel: () => cancel(call),
    };
  }

  const kinds = {
    array: (text) => [...text],
    Set: (text) => new Set(text),
    Map: (text) => new Map([...text].map((key) => [key, 1])),
  };
  for (const [kind, plain] of Object.entries(kinds)) {
    for (const isMobx of [false, true]) {
      describe(`to ${isMobx ? 'a MobX' : 'a plain'} ${kind}`, () => {
        let items;
        beforeEach(() => (items = isMobx ? observable(plain('abcd')) : plain('abcd')));
        const text = () => [...(kind === 'Map' ? items.keys() : items)].join('');
        const put = (change, item) => (kind === 'Map' ? change.set(items, item, 1) : change.add(items, item));
        const remove = (item) => write((change) => change.remove(items, item));

        it('put a row back at its place among those that are left', async () => {
          const calls = [...'bca'].map(remove);
          await calls[1].fail();
          expect(text()).to.equal('cd');
          await calls[2].succeed();
          await calls[0].fail();
          expect(text()).to.equal('bcd');
        });

        for (const order of [
          [0, 1],
          [1, 0],
        ]) {
          it(`leave out what is added and removed when both are refused, in the order ${order}`, async () => {
            const calls = [write((change) => put(change, 'x')), remove('x')];
            for (const index of order) await calls[index].fail();
            expect(text()).to.equal('abcd');
          });
        }

        it('put the real item in the place of a temporary one', async () => {
          const first = write(
            (change) => (change.remove(items, 'a'), put(change, 't')),
            (change, saved) => put(change, saved),
          );
          write((change) => put(change, 'u'));
          await first.succeed('r');
          expect(text()).to.equal('bcdru');
        });
      });
    }
  }

  it('add at an index, move an item and move it back, and keep to what others do meanwhile', async () => {
    const items = [...'abcd'];
    const move = write((change) => (change.remove(items, 'a'), change.add(items, 'a', 2)));
    expect(items.join('')).to.equal('bcad');
    items.unshift('x');
    await move.fail();
    expect(items.join('')).to.equal('xabcd');
    const removal = write((change) => change.remove(items, 'c'));
    items.push('c');
    await removal.fail();
    expect(items.join('')).to.equal('xabdc');
  });

  it('know a plain object by the copy that MobX has made of it', async () => {
    const [items, row] = [observable([]), { id: 1 }];
    const calls = [write((change) => change.add(items, row)), write((change) => change.remove(items, row))];
    expect(items).to.have.length(0);
    await calls[1].fail();
    const [copy] = items;
    await write((change) => change.remove(items, copy)).fail();
    expect(items[0]).to.equal(copy);
    await calls[0].fail();
    expect(items).to.have.length(0);
  });

  it("set a Map's value by the rule for properties", async () => {
    const map = observable(new Map([...'ab'].map((key) => [key, 0])));
    const calls = [1, 2].map((value) => write((change) => change.set(map, 'a', value)));
    await calls[1].fail();
    expect([...map].join()).to.equal('a,1,b,0');
    runInAction(() => map.set('a', 9));
    await calls[0].fail();
    expect([...map].join()).to.equal('a,9,b,0');
  });

  it('tell an undo function why', async () => {
    const reasons = [];
    await write(() => (why) => reasons.push(why)).fail();
    write(() => (why) => reasons.push(why)).cancel();
    expect(reasons).to.eql(['error', 'cancelled']);
  });

  for (const [cause, apply] of Object.entries({
    'use change.set(map, key, value)': (change) => change(observable.map(), { a: 1 }),
    'change.add takes an array or a Set (for a Map, use change.set), not this Map': (change) => change.add(new Map(), 1),
    'change.set takes a Map, not this array': (change) => change.set([], 0, 1),
    'change.remove takes an array, a Set or a Map, not undefined': (change) => change.remove(undefined, 1),
    'the index must be a whole number from 0': (change) => change.add([], 1, -1),
    'change.affects takes a resource, a list or a poll': (change) => change.affects({}),
    'Object.load is not a decorated member': (change) => change.affects({}, 'load'),
    'the value of a poll cannot be changed': (change) =>
      change(
        poll(() => {}, { every: Infinity }),
        (value) => value,
      ),
  })) {
    it(`are refused: ${cause}`, async () => {
      const error = await rejectionOf(optimistic(() => expect.fail('ran'), { apply })());
      expect([error.name, error.message.includes(cause)]).to.eql(['TypeError', true]);
    });
  }
});
