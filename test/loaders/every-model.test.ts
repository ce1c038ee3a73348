import { expect } from 'chai';
import { autorun } from 'mobx';
import { cache, coalesce, drain, own, PagedList, poll, resource } from 'underway';
import { delay, tick, useClock } from '../support/helpers';

/** Each starts a model over a loader, and gives what the model shows, and how the app asks it for new data. */
const models = {
  resource(load) {
    const model = resource(() => 1, load);
    autorun(() => model.value);
    return { value: () => model.value, error: () => model.error, again: model.reload };
  },
  list(load) {
    const list = new PagedList();
    void list.start(5, true, async () => ({ entities: [await load()] }));
    return { value: () => list.results.entities[0], error: () => list.state.error, again: () => list.refresh() };
  },
  poll(load) {
    const model = poll(load, { every: Infinity });
    return { value: () => model.value, error: () => model.error, again: model.start };
  },
};

for (const [name, start] of Object.entries(models)) {
  describe(`a ${name}, like every model,`, () => {
    useClock();

    for (const [policy, share] of Object.entries({ cache, coalesce })) {
      it(`gets a new answer past @${policy} when it is asked during its first load, though the old request hangs`, async () => {
        let count = 0;
        const get = share(() => (++count > 1 ? delay(10, 'new') : delay(1000, 'old')));
        void get();
        const model = start(async () => await get());
        await tick(1);
        model.again();
        await tick(20);
        expect([model.value(), count]).to.eql(['new', 2]);
      });
    }

    for (const reason of [undefined, null]) {
      it(`shows an error if its loader rejects with ${reason}`, async () => {
        const model = start(() => Promise.reject(reason));
        await tick();
        expect(model.error().message).to.include('failed, and gave no reason');
      });
    }
  });
}

describe("a poll's done, after a drain,", () => {
  useClock();

  it("polls again, and does not give the first user's value", async () => {
    const root = { user: 'first' };
    const job = own(
      root,
      poll(async () => root.user, { every: 10, until: () => true }),
    );
    expect(await job.done).to.equal('first');
    await drain(root);
    root.user = 'second';
    expect(await job.done).to.equal('second');
  });
});
