import { expect } from 'chai';
import { cancel, coalesce, latestOnly, limit, stateOf } from 'underway';
import { delay, follow, tick, useClock } from '../support/helpers';

describe('sharing a policy', () => {
  useClock();
  const work = () => delay(10);
  const queued = (...members) => members.map(([vm, name]) => stateOf(vm, name).queued);

  it('goes by instance, or by class with its subclasses', () => {
    class Vm {
      @limit(1) own() {
        return work();
      }
      @limit({ concurrency: 1, scope: 'class' }) common() {
        return work();
      }
    }
    class Sub extends Vm {}
    const [a, b] = [new Vm(), new Sub()];
    Promise.all([a.own(), b.own(), a.common(), b.common()]);
    expect(queued([b, 'own'], [b, 'common'])).to.eql([0, 1]);
  });

  it("cancels one instance's calls only, in shared work", async () => {
    class Vm {
      @coalesce({ scope: 'class' }) load() {
        return delay(10, 'book');
      }
    }
    const [a, b] = [new Vm(), new Vm()];
    const calls = [a.load(), b.load()].map(follow);
    cancel(a);
    await tick(10);
    expect(calls.map((call) => call.value)).to.eql([undefined, 'book']);
  });

  it('goes by group, between members and down to subclasses', async () => {
    class Base {
      @limit({ concurrency: 1, group: 'io' }) read() {
        return work();
      }
      @latestOnly({ group: 'io' }) open() {
        return work();
      }
    }
    class Vm extends Base {
      @limit({ concurrency: 1, group: 'io' }) write() {
        return work();
      }
      @latestOnly({ group: 'io' }) close() {
        return work();
      }
    }
    const [a, b] = [new Vm(), new Vm()];
    const [open] = [a.open(), a.close(), a.read(), a.write(), b.write()].map(follow);
    expect(queued([a, 'write'], [b, 'write'])).to.eql([1, 0]);
    await tick();
    expect(open.error.reason).to.equal('superseded');
  });

  it('keeps the class-wide groups of unrelated classes apart', () => {
    const define = () => {
      class Vm {
        @limit({ concurrency: 1, group: 'io', scope: 'class' }) read() {
          return work();
        }
        @limit({ concurrency: 1, group: 'io', scope: 'class' }) write() {
          return work();
        }
      }
      return Vm;
    };
    const [One, Other] = [define(), define()];
    const [a, b, c] = [new One(), new One(), new Other()];
    Promise.all([a.read(), b.write(), c.write()]);
    expect(queued([b, 'write'], [c, 'write'])).to.eql([1, 0]);
  });

  it('goes by key', () => {
    const load = limit(work, { concurrency: 1, key: (id) => ({ id }) });
    Promise.all([load(1), load(2), load(1)]);
    expect(stateOf(load)).to.include({ running: 2, queued: 1 });
  });
});
