import { expect } from 'chai';
import sinon from 'sinon';
import { batch, cache, cancel, createLoader, isBusy, NotFoundError, trackAsync } from 'underway';
import { delay, follow, tick, timers, useClock } from '../support/helpers';

describe('@batch', () => {
  useClock();
  const echo = () => sinon.spy((keys) => delay(10, keys));
  const sent = (many) => many.args.map(([keys]) => keys);

  async function outcomes(load, keys) {
    const calls = keys.map((key) => follow(load(key)));
    await tick(10);
    return calls.map((call) => call.error ?? call.value);
  }

  it('makes one request of a turn, with each key once', async () => {
    const many = echo();
    const load = createLoader(many);
    const first = follow(load(1));
    for (let i = 0; i < 5; i++) await null;
    expect(await outcomes(load, [{ id: 2 }, 1, { id: 2 }])).to.eql([{ id: 2 }, 1, { id: 2 }]);
    expect([first.value, sent(many)]).to.eql([1, [[1, { id: 2 }]]]);
  });

  it("runs the method's own body for a lone key, unless always", async () => {
    class Vm {
      @batch({ many: 'loadMany' }) async load(id) {
        return `one ${id}`;
      }
      @batch({
        many(ids) {
          return this.loadMany(ids);
        },
        always: true,
      })
      async always(_id) {}
      prefix = 'many';
      async loadMany(ids) {
        return ids.map((id) => `${this.prefix} ${id}`);
      }
    }
    const vm = new Vm();
    expect(await outcomes((id) => vm.load(id), [1, 1])).to.eql(['one 1', 'one 1']);
    expect(await outcomes((id) => vm.load(id), [1, 2])).to.eql(['many 1', 'many 2']);
    expect(await outcomes((id) => vm.always(id), [1])).to.eql(['many 1']);
  });

  it('gathers for wait ms from the first call', async () => {
    const many = echo();
    const load = createLoader(many, { wait: 25 });
    for (const key of [1, 2, 3, 4]) await outcomes(load, [key]);
    await tick(30);
    expect(sent(many)).to.eql([[1, 2, 3], [4]]);
  });

  it('splits by maxSize and cluster, still with each key once', async () => {
    const many = echo();
    const keys = [1, 3, 2, 1, 5];
    expect(await outcomes(createLoader(many, { maxSize: 2, cluster: (key) => key % 2 }), keys)).to.eql(keys);
    expect(sent(many)).to.eql([[1, 3], [2], [5]]);
  });

  const error = new Error('no');
  for (const [shape, result, keyOf] of [
    [
      'a Map',
      new Map([
        [2, error],
        [1, { id: 1 }],
      ]),
    ],
    ['an array in key order', [{ id: 1 }, error, undefined]],
    ['an array with keyOf', [null, Object.assign(error, { id: 2 }), { id: 1 }, { id: 9 }], (item) => item.id],
  ]) {
    it(`matches ${shape}, with errors and absent keys for their callers only`, async () => {
      const [found, failed, absent] = await outcomes(
        createLoader(() => result, { keyOf }),
        [1, 2, 3],
      );
      expect([found, failed]).to.eql([{ id: 1 }, error]);
      expect(absent).to.be.instanceOf(NotFoundError).and.include({ key: 3, message: 'loader: no item for the key 3' });
    });
  }

  it('gives an error that names no key to each key with no item', async () => {
    const [one, other] = [new Error('one'), new Error('other')];
    const answers = (result) =>
      outcomes(
        createLoader(() => result, { keyOf: (item) => item.id, missing: () => null }),
        [1, 2, 3],
      );
    expect(await answers([one, { id: 2 }])).to.eql([one, { id: 2 }, one]);
    const [first, , third] = await answers([one, { id: 2 }, other]);
    expect([first.errors, third]).to.eql([[one, other], first]);
    expect(first.message).to.include('many returned 2 errors that carry no key');
  });

  it('fails if many has reordered the keys that its items are matched to', async () => {
    const load = (many, options?) => outcomes(createLoader(many, options), [3, 1, 2]);
    for (const outcome of await load((ids) => ids.sort()))
      expect(outcome.message).to.include('many changed the order of its keys');
    expect(await load((ids) => ids.sort(), { keyOf: (id) => id })).to.eql([3, 1, 2]);
    expect(await load((ids) => new Map(ids.sort().entries()).set(3, 3).set(1, 1).set(2, 2))).to.eql([3, 1, 2]);
    expect(await load((ids) => [...ids.splice(0, 1), ...ids])).to.eql([3, 1, 2]);
  });

  it('gives an error to the key that it carries only if that has no item, and copes with a keyOf that throws', async () => {
    const [carried, bare] = [Object.assign(new Error('carried'), { book: { id: 2 } }), new Error('bare')];
    const keyOf = (item) => item.book.id;
    expect(
      await outcomes(
        createLoader(() => [carried, { book: { id: 2 } }], { keyOf }),
        [1, 2],
      ),
    ).to.eql([carried, { book: { id: 2 } }]);
    expect(
      await outcomes(
        createLoader(() => [undefined, bare, carried], { keyOf }),
        [1, 2],
      ),
    ).to.eql([bare, carried]);
    const [absent] = await outcomes(
      createLoader(() => [carried], { keyOf }),
      [1, 2],
    );
    expect(absent).to.be.instanceOf(NotFoundError);
  });

  it('sends a key as it is when its batch leaves', async () => {
    const [many, key] = [echo(), { id: 1 }];
    const load = createLoader(many);
    const calls = [load(key), load({ id: 1 })].map(follow);
    key.id = 2;
    await tick(10);
    expect([calls.map(({ value }) => value.id), many.callCount]).to.eql([[2, 1], 1]);
  });

  it('goes on filling a batch while the one before it leaves', async () => {
    const many = echo();
    const load = createLoader(many, { maxSize: 2, wait: 5 });
    Promise.all([load(1), load(2), load(3)]);
    await tick();
    load(4);
    await tick();
    expect(sent(many)).to.eql([
      [1, 2],
      [3, 4],
    ]);
  });

  it('checks the arguments of createLoader', () => {
    expect(() => createLoader()).to.throw(TypeError, 'createLoader: many must be a function');
    expect(() => createLoader(echo(), { always: true })).to.throw(TypeError, "createLoader: unknown option 'always'");
  });

  it('names a mismatch of types between a key and its item', async () => {
    const [byItem] = await outcomes(
      createLoader(() => [{ id: '1' }], { keyOf: (item) => item.id }),
      [1],
    );
    expect(byItem).to.be.instanceOf(NotFoundError);
    expect(byItem.message).to.equal("loader: no item for the key 1, a number; there is one for '1', a string");
    const [byMap] = await outcomes(
      createLoader(() => new Map([[1, 'a']]), { missing: () => null }),
      ['1'],
    );
    expect(byMap.message).to.include("'1', a string; there is one for 1, a number");
    expect(
      await outcomes(
        createLoader(() => new Map([[1, 'a']]), { missing: () => null }),
        ['1', 1],
      ),
    ).to.eql([null, 'a']);
  });

  describe('with further arguments', () => {
    let many, load;
    beforeEach(() => {
      many = sinon.spy((ids, _run, language) => ids.map((id) => `${id} ${language?.code ?? language}`));
      load = batch(() => {}, { many, always: true });
    });
    const results = (calls) => tick().then(() => Promise.all(calls));

    it('keeps calls apart in which they differ, and passes them to many', async () => {
      const calls = [load(1, 'en'), load(1, 'fr'), load(2, 'en'), load(3), load(4, undefined)];
      expect(await results(calls)).to.eql(['1 en', '1 fr', '2 en', '3 undefined', '4 undefined']);
      expect(sent(many)).to.eql([[1, 2], [1], [3, 4]]);
    });

    it('shows them to the policies beneath', async () => {
      load = batch(
        cache(() => {}),
        { many, always: true },
      );
      expect(await results([load(1, 'en'), load(1, 'fr')])).to.eql(['1 en', '1 fr']);
    });

    it('takes for the arguments of `map` only those that are', async () => {
      await results([load(1, 0, [2]), load(1, '0', [1]), load(1, 0, [1], 'more'), load(1, 0, { 0: 1 })]);
      expect(many.args.map((args) => args.length - 2)).to.eql([2, 2, 3, 2]);
    });

    it('leaves an instance that has a signal as it is', async () => {
      const request = new Request('http://localhost');
      await results([load(1, request)]);
      expect(many.args[0][2]).to.equal(request);
    });

    it('makes one batch of `map`', async () => {
      await results([5, 6, 7].map(load));
      expect(many.args.map(([ids, , ...rest]) => [ids, rest])).to.eql([[[5, 6, 7], []]]);
    });

    it("makes one batch of calls with a signal each, and gives many the run's", async () => {
      const own = () => new AbortController().signal;
      await results([
        load(1, own()),
        load(2, own()),
        load(3),
        load(4, { code: 'en', signal: own() }),
        load(5, { code: 'en', signal: own() }),
      ]);
      const [[, run, signal], [, otherRun, options]] = many.args;
      expect([sent(many), signal === run.signal, options.signal === otherRun.signal, options.code]).to.eql([
        [
          [1, 2, 3],
          [4, 5],
        ],
        true,
        true,
        'en',
      ]);
    });

    it('takes them as they were when the call was made, or as they are when it is sent', async () => {
      const language = { code: 'en' };
      const calls = [load(1, language), load(2, { code: 'en' })];
      language.code = 'fr';
      await tick(1);
      expect(await results(calls)).to.eql(['1 fr', '2 en']);
    });

    it('tells apart by identity those that cannot be keys', async () => {
      const cyclic = { code: 'en' };
      cyclic.self = cyclic;
      expect(await results([load(1, cyclic), load(2, cyclic)])).to.eql(['1 en', '2 en']);
      expect(many.callCount).to.equal(1);
    });
  });

  it('asks missing for an absent key', async () => {
    const missing = (key) => (key === 1 ? null : key === 2 ? Promise.resolve('late') : JSON.parse(''));
    const [first, second, third] = await outcomes(
      createLoader(() => new Map(), { missing }),
      [1, 2, 3],
    );
    expect([first, second, third.name]).to.eql([null, 'late', 'SyntaxError']);
  });

  for (const [many, message] of [
    [() => [1], '@batch on Vm.load: many returned 1 items for 2 keys'],
    [() => ({}), '@batch on Vm.load: many must return a Map or an array, not an object'],
    [() => {}, '@batch on Vm.load: many must return a Map or an array, not undefined'],
    ['nothing', "@batch on Vm.load: many names 'nothing', which is not a method"],
    [
      () => {
        throw new Error('thrown at once');
      },
      'thrown at once',
    ],
  ]) {
    it(`rejects every caller: ${message}`, async () => {
      class Vm {
        @batch({ many }) async load(_id) {}
      }
      const vm = new Vm();
      for (const outcome of await outcomes((id) => vm.load(id), [1, 2])) expect(outcome.message).to.include(message);
      expect(isBusy(vm)).to.equal(false);
    });
  }

  it('leaves out cancelled keys, and aborts when the last caller has left', async () => {
    const many = echo();
    const load = createLoader(many);
    cancel(load(0));
    expect(timers()).to.equal(0);
    const calls = [load(1), load(2), load(3)];
    cancel(calls[0]);
    await tick();
    const [keys, run] = many.args[0];
    cancel(calls[1]);
    expect([keys, run.signal.aborted]).to.eql([[2, 3], false]);
    cancel(calls[2]);
    expect(run.signal.aborted).to.equal(true);
  });

  it('cancels a tracked `many` with the batch, and drives a generator', async () => {
    const many = trackAsync(echo());
    const load = createLoader(many);
    load(1);
    await tick();
    cancel(load);
    expect(isBusy(many)).to.equal(false);
    expect(
      await outcomes(
        createLoader(function* (keys) {
          return yield keys;
        }),
        [1, 2],
      ),
    ).to.eql([1, 2]);
  });
});
