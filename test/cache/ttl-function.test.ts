import { expect } from 'chai';
import { cache, currentRun, peek } from 'underway';
import { catchReports, tick, useClock } from '../support/helpers';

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

  describe('with a ttl function', () => {
    it('last as long as it says of each value, on the instance, and 0 stores nothing', async () => {
      class Vm {
        ttls = { a1: 100, b2: 0 };
        @cache({
          max: 1,
          ttl(value) {
            return this.ttls[value] ?? 1;
          },
        })
        load(id) {
          return work(id);
        }
      }
      const vm = new Vm();
      await loaded(vm.load('a'));
      await loaded(vm.load('b'));
      await tick(89);
      expect([peek(vm, 'load', 'a'), peek(vm, 'load', 'b')]).to.eql(['a1', undefined]);
      await tick(1);
      expect(peek(vm, 'load', 'a')).to.equal(undefined);
    });

    it('are not stored if it gives no time, which is reported', async () => {
      const [reports, load] = [catchReports(), cache(work, { ttl: () => undefined })];
      expect([await loaded(load('a')), peek(load, 'a')]).to.eql(['a1', undefined]);
      expect(reports[0].message).to.equal('@cache on work: the result of ttl must be a number of ms from 0, not undefined');
    });
  });
});
