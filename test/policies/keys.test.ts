import { expect } from 'chai';
import { observable, runInAction } from 'mobx';
import { runInNewContext, runInThisContext } from 'node:vm';
import { cache, coalesce, isBusy, limit } from 'underway';
import { delay, rejectionOf, tick, useClock } from '../support/helpers';

describe('keys', () => {
  useClock();

  function executions(...argumentLists) {
    let count = 0;
    const load = coalesce(() => (count++, delay(10)));
    argumentLists.forEach((args) => load(...args));
    return count;
  }

  class Point {}
  class Tagged extends Map {}
  const [point, symbol] = [new Point(), Symbol('s')];

  for (const [name, make] of Object.entries({
    primitives: () => [1, 'a', null, undefined, true, 1n, NaN, symbol, Symbol.for('s')],
    'arrays and objects': () => [[1, { a: [2], [symbol]: 1 }]],
    'dates, patterns and URLs': () => [new Date(5), /a/g, new URL('https://example.com/a')],
    'maps and sets': () => [new Map([[{ a: 1 }, new Set([1])]])],
    'one instance or function': () => [point, executions],
  })) {
    it(`are equal for ${name}`, () => expect(executions(make(), make())).to.equal(1));
  }

  it('ignore the order of properties and entries', () => {
    const first = [
      { a: 1, b: 2 },
      new Set([1, 2]),
      new Map([
        [1, 1],
        [2, 2],
      ]),
    ];
    const second = [
      { b: 2, a: 1 },
      new Set([2, 1]),
      new Map([
        [2, 2],
        [1, 1],
      ]),
    ];
    expect(executions(first, second)).to.equal(1);
  });

  it('see through MobX observables', () => {
    const make = () => ({ list: [1], map: new Map([[1, 2]]), set: new Set([1]) });
    expect(executions([make()], [observable(make())])).to.equal(1);
  });

  it('never collide', () => {
    const different = [
      ['a', 'b'],
      ['a|b'],
      ['a,b'],
      [['a', 'b']],
      [1],
      ['1'],
      [1n],
      [[1]],
      [['1']],
      [[1n]],
      [/a/],
      [/b/],
      [/a/i],
      ['/a/'],
      [],
      [undefined],
      [null],
      [[undefined]],
      [[null]],
      [[NaN]],
      [{}],
      [[]],
      [{ a: undefined }],
      [new Map()],
      [new Set()],
      [new Tagged()],
      [new Tagged()],
      [new Date(1)],
      [new Point()],
      [new Point()],
      [[Symbol('s')]],
      [[symbol]],
      [{ [symbol]: 1 }],
      ['\0[]'],
      [() => 1],
      [() => 1],
    ];
    expect(executions(...different)).to.equal(different.length);
  });

  it('are snapshots from the time of the call, also for a policy that the call reaches later', async () => {
    const seen = [];
    const load = limit(
      coalesce(
        (_query, id) => (seen.push(id), delay(id === 'first' ? 10 : 20)),
        (query) => query,
      ),
      2,
    );
    const query = { page: 1 };
    Promise.all([load({ page: 0 }, 'first'), load({ page: 2 }, 'second'), load(query, 'third')]);
    query.page = 2;
    expect(isBusy(load, { page: 1 })).to.equal(true);
    await tick(10);
    expect(seen).to.eql(['first', 'second', 'third']);
  });

  it('call the key function once, on the instance', () => {
    const seen = [];
    class Vm {
      @coalesce({
        key(...args) {
          return seen.push([this, args]);
        },
      })
      async load() {}
    }
    const vm = new Vm();
    vm.load(1, 2);
    expect(seen).to.eql([[vm, [1, 2]]]);
  });

  it('fail the call when the key function throws', async () => {
    const load = coalesce(
      async () => {},
      (book) => book.id,
    );
    expect(await rejectionOf(load())).to.be.instanceOf(TypeError);
    expect(isBusy(load)).to.equal(false);
  });

  it('are refused when cyclic, too deep or too large, and taken up to the limits', async () => {
    const nest = (depth) => (depth ? [nest(depth - 1)] : 1);
    const cyclic = {};
    Object.assign(cyclic, { a: cyclic, b: cyclic });
    const load = coalesce(async function find() {});
    for (const key of [cyclic, nest(101), new Array(100_001), new Array(1e9)]) {
      expect((await rejectionOf(load(key))).message).to.match(
        /^find: the key is cyclic, deeper than 100 or larger than 100,000 values; give a `key`/,
      );
    }
    await Promise.all([load(nest(100)), load(nest(100), 1), load(new Array(100_000))]);
  });

  it('compare values from another realm by content, and its subclasses by identity', async () => {
    const load = coalesce(async (key) => key);
    const plain = '({ list: [1, { a: null }], at: new Date(5), m: new Map([[1, 2]]), s: new Set([1]), r: /a/g })';
    const subclass = 'new (class Map extends globalThis.Map {})()';
    const keys = [runInThisContext(plain), runInNewContext(plain), runInNewContext(subclass), runInNewContext(subclass)];
    const results = await Promise.all(keys.map((key) => load(key)));
    expect(results.map((result) => keys.indexOf(result))).to.eql([0, 0, 2, 3]);
  });

  it("compare MobX's arrays by content where it has no proxies", async () => {
    const load = cache(async (list) => list.join());
    const list = observable.array([1], { proxy: false });
    await load(list);
    runInAction(() => list.push(2));
    expect(await load(list)).to.equal('1,2');
  });
});
