import { expect } from 'chai';
import { cache, coalesce, currentRun, invalidate, peek, prime, reset } from 'underway';
import { tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';

describe("a cache's entries", () => {
  useClock();
  let runs, failing;
  beforeEach(() => ([runs, failing] = [0, false]));
  const work = async (id) => {
    const value = `${id}${++runs}`;
    await currentRun().sleep(10);
    if (failing) throw new Error('down');
    return value;
  };
  const loaded = (promise) => tick(10).then(() => promise);

  describe('can be read and written', () => {
    class Vm {
      @coalesce() @cache({ max: 2, key: (id) => id }) load(id, _page?) {
        return work(id);
      }
      @coalesce() async plain() {}
    }
    let vm;
    beforeEach(() => (vm = new Vm()));

    it('peek follows one entry, loads nothing, and does not keep it from going', async () => {
      const values = seen(() => peek(vm, 'load', 'a'));
      for (const id of 'abc') await loaded(vm.load(id)).then(() => peek(vm, vm.load, 'a'));
      prime(vm, 'load', ['a'], 'primed');
      invalidate(vm);
      expect([values, runs]).to.eql([[undefined, 'a1', undefined, 'primed', undefined], 3]);
    });

    it('prime wins over a load in flight, and is dropped like any entry', async () => {
      const early = vm.load('a');
      prime(vm, 'load', ['a'], 'primed');
      expect([await vm.load('a'), await loaded(early), await vm.load('a')]).to.eql(['primed', 'a1', 'primed']);
      reset(vm, 'load', 'a');
      expect(peek(vm, 'load', 'a')).to.equal(undefined);
      const pages = cache(work);
      prime(pages, ['a', 1], 'first');
      prime(pages, ['a'], 'all');
      expect(peek(pages, 'a', 1)).to.equal('first');
      invalidate(pages, 'a');
      expect(peek(pages, 'a', 1)).to.equal(undefined);
    });

    for (const [misuse, message] of [
      [() => peek(vm, 'plain'), 'peek: Vm.plain has no @cache'],
      [() => peek(vm), 'peek: give the name of a member'],
      [() => prime(vm, 'load', 'a', 1), "prime: the arguments must be an array, not 'a'"],
      [() => prime(vm, 'load', ['a']), 'prime: give the value after the array of arguments'],
    ]) {
      it(message, () => expect(misuse).to.throw(TypeError, message));
    }
  });
});
