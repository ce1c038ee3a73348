import { expect } from 'chai';
import { autorun, observable, runInAction } from 'mobx';
import { coalesce, invalidate, latestOnly, mustFinish, own, PagedList, poll, resource } from 'underway';
import { delay, now, tick, useClock } from '../support/helpers';
import { seen } from '../support/observe';

/** A resource, a list and a poll that each show what `load` gives. */
const models = {
  resource(load) {
    const read = resource(() => 1, load);
    return { read, value: () => read.value, error: () => read.error };
  },
  list(load) {
    const read = new PagedList();
    read.start(5, true, async () => ({ entities: [await load()] }));
    return { read, value: () => read.results.entities[0], error: () => read.state.error };
  },
  poll(load) {
    const read = poll(load, { every: 1e6 });
    return { read, value: () => read.value, error: () => read.error };
  },
};

describe('a loader that waits for other work, or is invalidated meanwhile', () => {
  useClock();

  for (const [name, open] of Object.entries(models)) {
    it(`a ${name} loads again when a resource that it waits for gets a new input`, async () => {
      const id = observable.box(1);
      const folder = resource(
        () => id.get(),
        (input) => delay(10, `folder ${input}`),
      );
      autorun(() => folder.value);
      const values = seen(open(async () => `in ${await folder.ensure()}`).value);
      await tick(5);
      runInAction(() => id.set(2));
      await tick(10);
      expect(values.at(-1)).to.equal('in folder 2');
    });

    it(`a ${name} fails, and says why, when another caller replaces a call that it waits for`, async () => {
      const find = latestOnly(function search() {
        return delay(10);
      });
      const errors = seen(open(() => find()).error);
      await tick(5);
      find();
      await tick(100);
      expect(errors.at(-1).message).to.match(/ has failed, since search was cancelled: a newer call replaced it$/);
    });

    it(`a ${name} gets values although it is invalidated more often than a load takes, and ends with the newest`, async () => {
      const { read, value } = open(() => delay(10, now()));
      const values = seen(value);
      for (let count = 0; count < 20; count++) await Promise.all([invalidate(read), tick(3)]);
      expect(new Set(values).size).to.be.above(3);
      await tick(100);
      expect(values.at(-1)).to.be.within(57, 67);
    });

    for (const [what, mark, expected] of [
      ['lets shared work end before it asks for a newer result', (fn) => fn, [[0, 10], 2]],
      ["joins shared work that must finish, such as a token's refresh, also after an invalidation", mustFinish, [[0], 1]],
    ]) {
      it(`a ${name} ${what}`, async () => {
        const spans = [];
        const token = mark(coalesce(() => delay(10, spans.push(now()))));
        const app = {};
        const { read, value } = open(async () => await token());
        own(app, read);
        own(app, token);
        const values = seen(value);
        const first = token().then(() => {});
        await tick(5);
        invalidate(app);
        token();
        await Promise.all([first, tick(100)]);
        expect([spans, values.at(-1)]).to.eql(expected);
      });
    }
  }
});
